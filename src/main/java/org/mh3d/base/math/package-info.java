/** Small dense algebra and robust statistics. */
@NullMarked
package org.mh3d.base.math;

import org.jspecify.annotations.NullMarked;
