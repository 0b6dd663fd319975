/** The default solver. */
@NullMarked
package org.mh3d.solve.fast;

import org.jspecify.annotations.NullMarked;
