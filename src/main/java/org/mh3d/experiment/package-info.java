/** The paper's experiments, on the simulator. */
@NullMarked
package org.mh3d.experiment;

import org.jspecify.annotations.NullMarked;
