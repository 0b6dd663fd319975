package org.mh3d.solve;

public final class Tune {
  private Tune() {}

  public static final boolean LOG = Boolean.getBoolean("log");

  public static double of(String name, double usual) {
    return Double.parseDouble(System.getProperty(name, "" + usual));
  }
}
