/** Finds slabs, sweeps and stops in a trajectory. */
@NullMarked
package org.mh3d.portrait.raster;

import org.jspecify.annotations.NullMarked;
