/**
 * The options that commands share: a class for each heading of the dialog, which declares them and
 * reads them into a request. They form a chain, since SciJava finds a command's inputs only among
 * its own and its inherited fields.
 */
@NullMarked
package org.mh3d.command.stage;

import org.jspecify.annotations.NullMarked;
