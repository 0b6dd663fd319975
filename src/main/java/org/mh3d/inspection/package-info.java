/** What a scan holds and what is wrong with it, found without a calibration. */
@NullMarked
package org.mh3d.inspection;

import org.jspecify.annotations.NullMarked;
