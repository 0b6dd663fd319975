/** Text tables: lock-in scans and trajectories to read, results to write. */
@NullMarked
package org.mh3d.io.table;

import org.jspecify.annotations.NullMarked;
