/** The forward model A = P·H·B and the methods that invert it. */
@NullMarked
package org.mh3d.reconstruction;

import org.jspecify.annotations.NullMarked;
