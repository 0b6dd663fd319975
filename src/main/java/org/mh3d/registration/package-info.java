/** Puts an iron image on an anatomical one: matching markers, and resampling amounts. */
@NullMarked
package org.mh3d.registration;

import org.jspecify.annotations.NullMarked;
