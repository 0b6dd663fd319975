/** From the recording to each harmonic's amplitude over time. */
@NullMarked
package org.mh3d.portrait.filter;

import org.jspecify.annotations.NullMarked;
