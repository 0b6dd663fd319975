/** Raw samples and a trajectory table, made into a scan. */
@NullMarked
package org.mh3d.io.raw;

import org.jspecify.annotations.NullMarked;
