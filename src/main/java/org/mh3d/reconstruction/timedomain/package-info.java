/** The generalised model-based comparator: s = V·E·H·B·ρ, fitted in the time domain. */
@NullMarked
package org.mh3d.reconstruction.timedomain;

import org.jspecify.annotations.NullMarked;
