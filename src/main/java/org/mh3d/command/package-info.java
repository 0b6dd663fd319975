/** The SciJava commands, and the door through which each meets its user. */
@NullMarked
package org.mh3d.command;

import org.jspecify.annotations.NullMarked;
