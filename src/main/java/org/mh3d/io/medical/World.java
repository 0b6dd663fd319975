package org.mh3d.io.medical;

/**
 * What an image passes on to one that is laid on it, so that other programs show them together.
 *
 * @param frameOfReference DICOM's name for the space in which it lies; may be empty
 * @param formless whether it is a NIfTI with neither qform nor sform, or an Analyze image
 */
public record World(String frameOfReference, Study study, boolean formless) {
  public static final World NONE = new World("", Study.NONE, false);
}
