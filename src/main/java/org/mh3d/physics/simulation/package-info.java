/** Phantoms, and a time-domain simulator that shares nothing with the portrait model. */
@NullMarked
package org.mh3d.physics.simulation;

import org.jspecify.annotations.NullMarked;
