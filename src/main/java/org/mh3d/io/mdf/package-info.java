/** The Magnetic Particle Imaging Data Format, version 2. */
@NullMarked
package org.mh3d.io.mdf;

import org.jspecify.annotations.NullMarked;
