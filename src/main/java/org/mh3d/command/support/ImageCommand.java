package org.mh3d.command.support;

import java.io.File;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mh3d.command.option.Style;
import org.mh3d.workflow.Quantifier;
import org.scijava.plugin.Parameter;

/** A command that takes an image of iron, or another program's with what turns that into µg. */
public abstract class ImageCommand extends Mh3dCommand {
  @Parameter(
      label = "Standard",
      required = false,
      style = Style.OPEN,
      description =
          "The JSON file that standards saved. It turns a commercial scanner's image into µg, and undoes its blur.")
  @Nullable File standard;

  @Parameter(
      label = "Reference vials",
      required = false,
      style = Style.OPEN,
      description =
          "A table of vials of known iron in the image, with x_mm, y_mm, z_mm and iron_ug. They set its scale, and show a commercial scanner's blur.")
  @Nullable File references;

  protected final Quantifier quantifier() {
    return Quantifier.of(
        Optional.ofNullable(standard).map(File::toPath),
        Optional.ofNullable(references).map(File::toPath));
  }
}
