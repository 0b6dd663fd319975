package org.mh3d.command.option;

/** Values for {@code @Parameter(style = ...)}. Several are joined by commas. */
public final class Style {
  /** A file to read. */
  public static final String OPEN = "open";

  /** A file to read, or several as a pattern, a folder or a list with commas. */
  public static final String SEVERAL = "open,several";

  /** A file to read, or a list of them with commas. Each stands for itself. */
  public static final String LIST = "open,list";

  /** A file to write. It is checked before the work starts, and may not be one of the inputs. */
  public static final String SAVE = "save";

  /** A file to write that may be left out only where a window can show the result. */
  public static final String RESULT = "save,result";

  /** A folder. */
  public static final String FOLDER = "directory";

  /** With {@link #SAVE}: it may be a folder instead, and its command checks it. */
  public static final String OR_FOLDER = "or-folder";

  /** A string that names an open image or an image file. */
  public static final String IMAGE = "image";

  /** The same, or a list of them with commas. */
  public static final String IMAGES = "image,images";

  /** A number above zero. */
  public static final String POSITIVE = "positive";

  /** An option that does not bear on the result, and is left out of its record. */
  public static final String UNRECORDED = "unrecorded";

  /** The extensions that a TIFF to write may have. */
  public static final String TIFF = ",extensions:tif/tiff";

  /** The extension of a figure to write. */
  public static final String PNG = ",extensions:png";

  /** The extensions that a web page to write may have. */
  public static final String HTML = ",extensions:html/htm";

  private Style() {}
}
