/** One scan by several methods, and over a range of λ. */
@NullMarked
package org.mh3d.comparison;

import org.jspecify.annotations.NullMarked;
