/** An iron image as people read it: its sources, their table and plot, and the report. */
@NullMarked
package org.mh3d.report;

import org.jspecify.annotations.NullMarked;
