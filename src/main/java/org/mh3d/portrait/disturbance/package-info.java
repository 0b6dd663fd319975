/** Finds what a receiver adds besides white noise: bursts, bad repeats, wander. */
@NullMarked
package org.mh3d.portrait.disturbance;

import org.jspecify.annotations.NullMarked;
