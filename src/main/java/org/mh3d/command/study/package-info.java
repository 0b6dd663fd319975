/** The files that the study command reads and writes. */
@NullMarked
package org.mh3d.command.study;

import org.jspecify.annotations.NullMarked;
