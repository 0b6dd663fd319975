/** What an inspection found, as text, tables and charts. */
@NullMarked
package org.mh3d.command.inspect;

import org.jspecify.annotations.NullMarked;
