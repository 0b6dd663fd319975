/** Fields over the bore, and their fit to probe points. */
@NullMarked
package org.mh3d.physics.field;

import org.jspecify.annotations.NullMarked;
