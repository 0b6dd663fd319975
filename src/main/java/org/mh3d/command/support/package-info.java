/** What every command is built on, and the door through which it meets its user. */
@NullMarked
package org.mh3d.command.support;

import org.jspecify.annotations.NullMarked;
