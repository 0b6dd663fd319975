/** A command's options, read from its SciJava parameters, and their strict parser. */
@NullMarked
package org.mh3d.command.option;

import org.jspecify.annotations.NullMarked;
