package org.mh3d.imagej;

import ij.ImagePlus;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.mh3d.io.hdf.HdfSource;
import org.mh3d.io.mdf.MdfImages;
import org.scijava.Priority;
import org.scijava.io.AbstractIOPlugin;
import org.scijava.io.IOPlugin;
import org.scijava.io.location.FileLocation;
import org.scijava.io.location.Location;
import org.scijava.plugin.Attr;
import org.scijava.plugin.Plugin;

/** Takes MDF files that are dropped on Fiji, which asks "eager" plugins before its own openers. */
@Plugin(type = IOPlugin.class, priority = Priority.HIGH, attrs = @Attr(name = "eager"))
public final class MdfDropPlugin extends AbstractIOPlugin<Object> {
  private static final Set<String> SHOWING_HOOKS =
      Set.of("interceptFileOpen", "interceptOpenRecent", "interceptDragAndDropFile");

  @Override
  public Class<Object> getDataType() {
    return Object.class;
  }

  @Override
  public boolean supportsOpen(Location source) {
    // Fiji asks this of every file, before it opens a TIFF itself.
    Reopened.watch();
    return source instanceof FileLocation file
        && MdfImages.isMdfName(file.getFile().toPath())
        && file.getFile().isFile()
        && HdfSource.isHdf5(file.getFile().toPath());
  }

  /** An empty list tells Fiji that the file was dealt with and that there is nothing to show. */
  @Override
  public Object open(Location source) {
    Optional<ImagePlus> image = MdfOpener.open(((FileLocation) source).getFile().getPath());
    if (image.isPresent() && isForDisplay()) {
      MdfOpener.show(image.get());
    }
    return image.isPresent() ? image.get() : List.of();
  }

  /**
   * Fiji shows only Datasets itself, and does not tell a plugin whether a window is wanted: {@code
   * IJ.openImage} comes this way too. The hook that called is the only sign.
   */
  private static boolean isForDisplay() {
    return Failure.isCalledFrom(frame -> SHOWING_HOOKS.contains(frame.getMethodName()));
  }
}
