/** Multi-harmonic anti-differentiation: the native image, line by line along the drive. */
@NullMarked
package org.mh3d.reconstruction.mhad;

import org.jspecify.annotations.NullMarked;
