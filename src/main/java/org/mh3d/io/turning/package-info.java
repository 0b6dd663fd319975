/** The angles of a field-free line, whichever format gives them, and one scan of several files. */
@NullMarked
package org.mh3d.io.turning;

import org.jspecify.annotations.NullMarked;
