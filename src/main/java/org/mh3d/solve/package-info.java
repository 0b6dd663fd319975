/** What is minimised, what a solver is, and when it stops. Nothing here knows of MPI. */
@NullMarked
package org.mh3d.solve;

import org.jspecify.annotations.NullMarked;
