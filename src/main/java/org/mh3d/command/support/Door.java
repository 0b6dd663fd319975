package org.mh3d.command.support;

import ij.ImagePlus;
import ij.gui.Plot;
import ij.gui.Roi;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.mh3d.base.CancelledException;
import org.mh3d.base.Progress;
import org.mh3d.command.option.Values;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.report.Findings;

/** A command's way to its user: the command line, ImageJ or SciJava's services. */
public interface Door {
  /** Shows how the work is going, and throws {@link CancelledException} when the user stops it. */
  Progress progress();

  /** The threads to use unless the user says. */
  default int threads() {
    return Runtime.getRuntime().availableProcessors();
  }

  /** Whether an image reaches the user without a file. */
  boolean showsImages();

  /**
   * Whether a person chose the command from the menu, and welcomes windows that no macro expects.
   */
  default boolean isAttended() {
    return false;
  }

  /** Gives a recorded macro this value for an option, where the one given would not replay. */
  default void recordAs(String option, String value) {}

  /** A result in words: standard output, or the Log window. */
  void text(String text);

  void warn(String warning);

  /** Aligned text, or a results table; the title "Results" is ImageJ's own. */
  default void table(Table table) {
    text(table.text());
  }

  /** Shows a result, where this door shows images. */
  default void image(Hyperstack image) {}

  /** Shows a person the iron behind a vendor's image, with its sources outlined. */
  default void sharpened(Findings findings) {}

  /** Shows a finished picture. It is made only where this door shows images. */
  default void picture(Supplier<ImagePlus> picture) {}

  /** Shows a plot. It is made only where this door shows images. */
  default void plot(Supplier<Plot> plot) {
    picture(() -> plot.get().getImagePlus());
  }

  /** The image that an option of style {@code image} names: an open one's title, or a file. */
  default ImagePlus openImage(String name) {
    return ImageFiles.open(Values.path("image", name))
        .orElseThrow(() -> OpenImages.unknownFormat(name));
  }

  /** Whether an open image has this title, which then names no folder or pattern. */
  default boolean isOpen(String title) {
    return showsImages() && OpenImages.isOpen(title);
  }

  /** The image to use when an image option is left out. Its title may be anything. */
  default Optional<ImagePlus> activeImage() {
    return Optional.empty();
  }

  /** The ROI Manager's regions; none where there is no ROI Manager. */
  default List<Roi> regions() {
    return List.of();
  }
}
