/** Calibrations and scanner settings as JSON. */
@NullMarked
package org.mh3d.io.json;

import org.jspecify.annotations.NullMarked;
