/** Arrays of numbers in files, read piece by piece. */
@NullMarked
package org.mh3d.io.array;

import org.jspecify.annotations.NullMarked;
