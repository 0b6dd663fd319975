/** What a field-free line that turns adds to the model. */
@NullMarked
package org.mh3d.reconstruction.turning;

import org.jspecify.annotations.NullMarked;
