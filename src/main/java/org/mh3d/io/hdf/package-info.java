/** HDF5 files, on top of jhdf. */
@NullMarked
package org.mh3d.io.hdf;

import org.jspecify.annotations.NullMarked;
