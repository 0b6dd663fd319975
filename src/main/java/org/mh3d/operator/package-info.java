/** Linear maps between images, and ways to combine them. Nothing here knows of MPI. */
@NullMarked
package org.mh3d.operator;

import org.jspecify.annotations.NullMarked;
