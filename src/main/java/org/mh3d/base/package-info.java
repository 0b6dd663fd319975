/** The values that all else is made of: grids, image planes, progress and bad input. */
@NullMarked
package org.mh3d.base;

import org.jspecify.annotations.NullMarked;
