/** Linear convolution through a few spatial frequencies, with no padded array. */
@NullMarked
package org.mh3d.reconstruction.band;

import org.jspecify.annotations.NullMarked;
