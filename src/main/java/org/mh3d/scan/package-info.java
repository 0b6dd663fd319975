/** A scan, its scanner and its trajectory, as plain values. */
@NullMarked
package org.mh3d.scan;

import org.jspecify.annotations.NullMarked;
