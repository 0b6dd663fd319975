package org.mh3d.workflow;

/** The names of results. */
public final class Titles {
  private Titles() {}

  /** The source's name with no folder or extension, and a suffix. */
  public static String of(String source, String suffix) {
    String name = fileName(source);
    int dot = name.lastIndexOf('.', name.length() - (name.endsWith(".nii.gz") ? 4 : 1));
    return (dot > 0 ? name.substring(0, dot) : name) + "-" + suffix;
  }

  /** The last part of a path, from any system. */
  public static String fileName(String path) {
    return path.substring(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
  }
}
