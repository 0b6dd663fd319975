/** Operators, penalties, solvers and stop rules. Nothing here knows of MPI. */
@NullMarked
package org.mh3d.solve;

import org.jspecify.annotations.NullMarked;
