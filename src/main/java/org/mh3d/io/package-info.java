/** The files that are read and written. */
@NullMarked
package org.mh3d.io;

import org.jspecify.annotations.NullMarked;
