/** Amounts, centres, widths and signal-to-noise figures of iron images. */
@NullMarked
package org.mh3d.measure;

import org.jspecify.annotations.NullMarked;
