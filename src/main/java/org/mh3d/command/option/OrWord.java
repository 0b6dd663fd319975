package org.mh3d.command.option;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * A number that may be given as a word instead. A SciJava input has one type, so the word sets a
 * boolean input beside it, which is no option of its own.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.FIELD)
public @interface OrWord {
  String word();

  /** The name of the boolean field, in the same class. */
  String flag();
}
