/** What a source is. The fit, the measurements and the report all ask here. */
@NullMarked
package org.mh3d.segmentation;

import org.jspecify.annotations.NullMarked;
