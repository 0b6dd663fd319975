package org.mh3d.base;

/** ImageJ exits with 0 after a plugin has failed. A system property asks for a status instead. */
public final class ExitOnError {
  public static final String PROPERTY = "mh3d.exitOnError";
  public static final int OUR_FAULT = 1;
  public static final int BAD_INPUT = 2;

  private ExitOnError() {}

  /** Ends Java with the command line's exit status, if the property is set. */
  public static void ifAsked(String message, int status) {
    if (Boolean.getBoolean(PROPERTY)) {
      System.err.println("mh3d: " + message);
      System.exit(status);
    }
  }
}
