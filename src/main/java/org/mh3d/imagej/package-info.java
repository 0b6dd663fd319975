/** The suite inside ImageJ: menu, dialogs, macros and windows. Internal. */
@NullMarked
package org.mh3d.imagej;

import org.jspecify.annotations.NullMarked;
