/** What every package shares: axes, grids, image planes, threads, progress and bad input. */
@NullMarked
package org.mh3d.base;

import org.jspecify.annotations.NullMarked;
