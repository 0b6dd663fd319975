/** Operators that are one matrix along each axis. */
@NullMarked
package org.mh3d.operator.separable;

import org.jspecify.annotations.NullMarked;
