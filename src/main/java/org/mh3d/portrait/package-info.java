/** The harmonic filter, gridding, and the portraits that they give. */
@NullMarked
package org.mh3d.portrait;

import org.jspecify.annotations.NullMarked;
