/** The scans of a batch, the way through them, and their summary. */
@NullMarked
package org.mh3d.command.batch;

import org.jspecify.annotations.NullMarked;
