/** MH3D's forward model, A = P·H·B. */
@NullMarked
package org.mh3d.reconstruction.forward;

import org.jspecify.annotations.NullMarked;
