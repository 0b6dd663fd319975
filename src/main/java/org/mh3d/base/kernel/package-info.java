/** Row loops in the form that the JIT vectorises. */
@NullMarked
package org.mh3d.base.kernel;

import org.jspecify.annotations.NullMarked;
