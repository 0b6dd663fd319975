package org.mh3d.io.raw;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.BadInputException;
import org.mh3d.io.InputFiles;
import org.mh3d.io.Signatures;
import org.mh3d.io.array.ContiguousStorage;
import org.mh3d.io.array.NumberType;
import org.mh3d.io.array.NumericArray;
import org.mh3d.io.hdf.HdfSource;
import org.mh3d.io.mdf.MdfSamples;

/**
 * An open file's array of samples.
 *
 * @param reversed whether the program that wrote it shows its axes in the opposite order
 * @param mdf what the file says of its samples, if they are the measurement of an MDF file
 */
record SampleFile(NumericArray array, boolean reversed, Optional<MdfSamples> mdf, Runnable closer) {
  private static final int HEAD_BYTES = 1 << 14;
  private static final int MOST_NAMED = 12;

  static SampleFile open(Path path, SampleFormat format) {
    byte[] head = Signatures.head(path, HEAD_BYTES);
    boolean hdf = HdfSource.isHdf5(path);
    boolean npy = Signatures.starts(head, NpyHeader.SIGNATURE);
    if ((hdf || npy) && (format.type().isPresent() || format.headerBytes() > 0)) {
      throw new BadInputException(
          path + " describes its own numbers; leave out sample_type and header_bytes.");
    }
    if (hdf) {
      return ofHdf(path, format, Signatures.starts(head, "MATLAB"));
    }
    if (format.dataset().isPresent()) {
      throw new BadInputException(
          path + " is no HDF5 or MATLAB 7.3 file, so it has no dataset; leave that option out.");
    }
    if (npy) {
      NpyHeader header = NpyHeader.parse(path.toString(), head);
      long[] shape = header.shape().clone();
      if (header.columnMajor()) {
        Arrays.setAll(shape, axis -> header.shape()[shape.length - 1 - axis]);
      }
      return contiguous(path, header.type(), header.length(), shape, header.columnMajor());
    }
    Signatures.refuseForeign(path, head);
    return ofBinary(path, format, head);
  }

  private static SampleFile ofBinary(Path path, SampleFormat format, byte[] head) {
    if (format.headerBytes() == 0
        && new String(head, StandardCharsets.ISO_8859_1).matches("[\\s\\p{Print}]*+")) {
      throw new BadInputException(
          path
              + " is text. Save the samples as binary, .npy or HDF5; a table of harmonics needs no import.");
    }
    if (format.headerBytes() == 0 && Signatures.starts(head, "RIFF")) {
      throw new BadInputException(
          path + " is a WAV file; give header_bytes (often 44) and sample_type.");
    }
    NumberType type =
        format
            .type()
            .orElseThrow(
                () ->
                    new BadInputException(
                        path
                            + " is neither NumPy nor HDF5, so it is read as plain binary; give sample_type, such as int16 or float32."));
    long bytes = InputFiles.require(path) - format.headerBytes();
    if (bytes <= 0 || bytes % type.bytes() != 0) {
      throw new BadInputException(
          path
              + " has "
              + bytes
              + " bytes after its header, which is no whole number of "
              + type.bytes()
              + "-byte samples. Check sample_type and header_bytes.");
    }
    return contiguous(path, type, format.headerBytes(), new long[] {bytes / type.bytes()}, false);
  }

  private static SampleFile contiguous(
      Path path, NumberType type, long start, long[] shape, boolean reversed) {
    if (start + Arrays.stream(shape).asDoubleStream().reduce(type.bytes(), (a, b) -> a * b)
        > (double) InputFiles.require(path)) {
      throw new BadInputException(
          path + " is truncated: it ends before its last sample. Copy or save it again.");
    }
    try {
      FileChannel file = FileChannel.open(path);
      NumericArray array =
          new NumericArray(
              path.toString(),
              shape,
              type,
              1,
              new ContiguousStorage(file, start, shape, type.bytes()));
      return new SampleFile(
          array,
          reversed,
          Optional.empty(),
          () -> {
            try {
              file.close();
            } catch (IOException e) {
              throw InputFiles.unreadable(path.toString(), e);
            }
          });
    } catch (IOException e) {
      throw InputFiles.unreadable(path.toString(), e);
    }
  }

  private static SampleFile ofHdf(Path path, SampleFormat format, boolean matlab) {
    HdfSource source = HdfSource.open(path);
    try {
      boolean measurement =
          format
                  .dataset()
                  .map(name -> MdfSamples.PATH.equals(name.replaceFirst("^/*", "/")))
                  .orElse(true)
              && MdfSamples.isIn(source);
      if (measurement && format.layout().isEmpty() && format.channels() == 1) {
        return new SampleFile(
            source.array(MdfSamples.PATH).orElseThrow(),
            false,
            Optional.of(new MdfSamples(source)),
            source::close);
      }
      List<String> arrays =
          source.datasetsIn("/").stream()
              .filter(
                  name ->
                      !name.startsWith("/#")
                          && source.isNumeric(name)
                          && Arrays.stream(source.shape(name)).anyMatch(length -> length > 1))
              .toList();
      // A field of a MATLAB struct is a dataset in a group.
      Optional<String> chosen =
          format
              .dataset()
              .map(name -> matlab ? name.replace('.', '/') : name)
              .or(() -> arrays.size() == 1 ? Optional.of(arrays.get(0)) : Optional.empty());
      NumericArray array =
          chosen
              .flatMap(source::array)
              .orElseThrow(
                  () ->
                      new BadInputException(
                          path
                              + chosen.map(name -> " has no dataset " + name + ". It").orElse("")
                              + " holds "
                              + arrays.size()
                              + " arrays"
                              + (arrays.isEmpty()
                                  ? "."
                                  : "; give one as dataset: "
                                      + String.join(
                                          ", ",
                                          arrays.subList(0, Math.min(MOST_NAMED, arrays.size())))
                                      + ".")));
      if (array.parts() != 1) {
        throw new BadInputException(
            array.name() + " is complex. Give time samples; harmonics go in a lock-in table.");
      }
      return new SampleFile(array, matlab, Optional.empty(), source::close);
    } catch (RuntimeException e) {
      source.close();
      throw e;
    }
  }
}
