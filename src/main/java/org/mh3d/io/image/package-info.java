/** Calibrated images with their record, as ImageJ holds them and as TIFF files. */
@NullMarked
package org.mh3d.io.image;

import org.jspecify.annotations.NullMarked;
