/** A whole study: its amounts by animal and day, as tables, plots and one report. */
@NullMarked
package org.mh3d.report.study;

import org.jspecify.annotations.NullMarked;
