import ij.ImagePlus;
import ij.plugin.PlugIn;
import java.util.Locale;
import org.mh3d.imagej.MdfOpener;

/**
 * Plain ImageJ passes a file of unknown type to the one class of this name. Fiji has its own, so
 * this one is in the zip and not in the plugin jar.
 */
@SuppressWarnings("DefaultPackage")
public final class HandleExtraFileTypes extends ImagePlus implements PlugIn {
  /** The width that tells ImageJ that the file was dealt with. */
  private static final int HANDLED = -1;

  @Override
  public void run(String path) {
    if (path.toLowerCase(Locale.ROOT).endsWith(".mdf")) {
      width = HANDLED;
      MdfOpener.open(path).ifPresent(this::become);
    }
  }

  private void become(ImagePlus image) {
    setImage(image);
    setTitle(image.getTitle());
    setLut(image.getProcessor().getLut());
    setPosition(image.getCurrentSlice());
  }
}
