package org.mh3d.workflow;

/** The names of results. */
public final class Titles {
  private Titles() {}

  /** The source's name with no folder or extension, and a suffix. */
  public static String of(String source, String suffix) {
    return stem(fileName(source)) + "-" + suffix;
  }

  /** A file's name with no extension. */
  static String stem(String name) {
    int dot = name.lastIndexOf('.', name.length() - (name.endsWith(".nii.gz") ? 4 : 1));
    return dot > 0 ? name.substring(0, dot) : name;
  }

  /** The last part of a path, from any system. */
  public static String fileName(String path) {
    return path.substring(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
  }
}
