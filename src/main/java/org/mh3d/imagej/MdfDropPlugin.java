package org.mh3d.imagej;

import ij.ImagePlus;
import java.util.List;
import java.util.Optional;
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
  @Override
  public Class<Object> getDataType() {
    return Object.class;
  }

  @Override
  public boolean supportsOpen(Location source) {
    return source instanceof FileLocation file
        && MdfImages.isMdfName(file.getFile().toPath())
        && file.getFile().isFile()
        && HdfSource.isHdf5(file.getFile().toPath());
  }

  /** An empty list tells Fiji that the file was dealt with and that there is nothing to show. */
  @Override
  public Object open(Location source) {
    Optional<ImagePlus> image = MdfOpener.open(((FileLocation) source).getFile().getPath());
    return image.isPresent() ? image.get() : List.of();
  }
}
