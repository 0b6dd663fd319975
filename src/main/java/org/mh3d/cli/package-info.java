/** The command line. */
@NullMarked
package org.mh3d.cli;

import org.jspecify.annotations.NullMarked;
