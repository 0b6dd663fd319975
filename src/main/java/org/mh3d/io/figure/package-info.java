/** Draws the figures of experiments and sweeps, and those for a paper. */
@NullMarked
package org.mh3d.io.figure;

import org.jspecify.annotations.NullMarked;
