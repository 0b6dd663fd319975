/** Tables as text: those that people and their instruments write, and ours. */
@NullMarked
package org.mh3d.io.table;

import org.jspecify.annotations.NullMarked;
