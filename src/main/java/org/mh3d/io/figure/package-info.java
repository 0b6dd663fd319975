/** Draws the figures of experiments and sweeps. */
@NullMarked
package org.mh3d.io.figure;

import org.jspecify.annotations.NullMarked;
