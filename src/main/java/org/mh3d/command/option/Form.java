package org.mh3d.command.option;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** How a command presents its options. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface Form {
  /** The options that the dialog shows at once, in order. The others sit behind "Advanced". */
  String[] first();

  /** Inherited options that this command does not take. */
  String[] without() default {};

  /**
   * Inherited options that are optional elsewhere, and that this command's dialog marks as needed.
   */
  String[] needed() default {};

  /** Typical options, as typed after the command's name. */
  String example();
}
