/** The steps from files to a result. Start at {@link org.mh3d.workflow.Workflow}. */
@NullMarked
package org.mh3d.workflow;

import org.jspecify.annotations.NullMarked;
