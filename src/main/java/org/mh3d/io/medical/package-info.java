/**
 * NIfTI, DICOM, NRRD and MetaImage, the formats in which images reach other programs and come from
 * them.
 */
@NullMarked
package org.mh3d.io.medical;

import org.jspecify.annotations.NullMarked;
