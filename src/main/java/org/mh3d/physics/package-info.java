/** The tracer, its point-spread functions, the time-domain signal and phantoms. */
@NullMarked
package org.mh3d.physics;

import org.jspecify.annotations.NullMarked;
