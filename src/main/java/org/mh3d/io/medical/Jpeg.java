package org.mh3d.io.medical;

import com.twelvemonkeys.imageio.plugins.jpeg.JPEGImageReaderSpi;
import java.awt.image.Raster;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.util.List;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.spi.ImageReaderSpi;
import javax.imageio.spi.ServiceRegistry;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;

/** Decodes lossless and baseline JPEG with TwelveMonkeys. */
final class Jpeg {
  private static final int START = 0xffd8;
  private static final int END = 0xffd9;

  /** Writers pad a frame, mostly by one byte. */
  private static final int MOST_PADDING = 64;

  private static final ImageReaderSpi PROVIDER = provider();

  private Jpeg() {}

  /**
   * The library needs Java's own reader. They meet in a registry apart, since ImageIO's is shared
   * with all of Fiji.
   */
  private static ImageReaderSpi provider() {
    ServiceRegistry registry =
        new ServiceRegistry(List.<Class<?>>of(ImageReaderSpi.class).iterator());
    ImageIO.getImageReadersByFormatName("jpeg")
        .forEachRemaining(
            reader -> {
              if (reader.getClass().getModule().isNamed()) {
                registry.registerServiceProvider(reader.getOriginatingProvider());
              }
            });
    ImageReaderSpi provider = new JPEGImageReaderSpi();
    registry.registerServiceProvider(provider);
    return provider;
  }

  private static boolean hasMarker(byte[] bytes, int at, int marker) {
    return at >= 0
        && at + 1 < bytes.length
        && ((bytes[at] & 0xff) << Byte.SIZE | (bytes[at + 1] & 0xff)) == marker;
  }

  static boolean begins(byte[] fragment) {
    return hasMarker(fragment, 0, START);
  }

  /** The stored bits of each pixel. */
  static double[] decode(byte[] frame, int columns, int rows) throws IOException {
    // The library fills a frame that is cut short with zeros.
    boolean ends = false;
    for (int back = 2; back < MOST_PADDING; back++) {
      ends |= hasMarker(frame, frame.length - back, END);
    }
    if (!begins(frame) || !ends) {
      throw new EOFException();
    }
    ImageReader reader = PROVIDER.createReaderInstance();
    try (ImageInputStream in = new MemoryCacheImageInputStream(new ByteArrayInputStream(frame))) {
      reader.setInput(in);
      if (reader.getWidth(0) != columns || reader.getHeight(0) != rows) {
        throw new IOException("its JPEG has another size than its Rows and Columns");
      }
      Raster raster = reader.readRaster(0, null);
      return raster.getSamples(0, 0, columns, rows, 0, new double[columns * rows]);
    } catch (RuntimeException e) {
      throw new IOException("its JPEG is damaged", e);
    } finally {
      reader.dispose();
    }
  }
}
