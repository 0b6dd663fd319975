/** Loops on the caller's threads. */
@NullMarked
package org.mh3d.base.parallel;

import org.jspecify.annotations.NullMarked;
