/** Fits the clock, the drive and the tracer's state to a scan, along with its iron. */
@NullMarked
package org.mh3d.reconstruction.adapt;

import org.jspecify.annotations.NullMarked;
