/** From samples along sweeps to pixels. */
@NullMarked
package org.mh3d.portrait.gridding;

import org.jspecify.annotations.NullMarked;
