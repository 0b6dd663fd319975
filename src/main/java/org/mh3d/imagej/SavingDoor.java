package org.mh3d.imagej;

import org.mh3d.command.support.Table;

/** The door of a button that saves what is on the screen already. Only a warning is shown. */
final class SavingDoor extends WindowDoor {
  @Override
  public void text(String text) {}

  @Override
  public void table(Table table) {}
}
