/** The paper's solver. */
@NullMarked
package org.mh3d.solve.apgd;

import org.jspecify.annotations.NullMarked;
