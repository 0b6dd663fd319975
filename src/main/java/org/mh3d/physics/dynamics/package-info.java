/** How the moment of a real particle follows a field: within its core, or by turning in a fluid. */
@NullMarked
package org.mh3d.physics.dynamics;

import org.jspecify.annotations.NullMarked;
