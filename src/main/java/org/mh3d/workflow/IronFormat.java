package org.mh3d.workflow;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.mh3d.io.AtomicOutput;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.MdfStacks;
import org.mh3d.io.image.MedicalStacks;
import org.mh3d.io.image.TiffWriter;
import org.mh3d.io.mdf.MdfImages;

/** The formats of a saved iron image. */
public enum IronFormat {
  TIFF("tif", "tiff") {
    @Override
    void write(IronImage iron, Path file) throws IOException {
      TiffWriter.write(iron.image(), file);
    }
  },
  MDF("mdf") {
    @Override
    void write(IronImage iron, Path file) throws IOException {
      MdfImages.write(file, MdfStacks.of(iron.image()), iron.scanner(), iron.scanFile().get());
    }
  },
  NIFTI("nii") {
    @Override
    void write(IronImage iron, Path file) throws IOException {
      MedicalStacks.writeNifti(iron.image(), iron.image().fullRecord(), file, false);
    }
  },
  PACKED_NIFTI("nii.gz") {
    @Override
    void write(IronImage iron, Path file) throws IOException {
      MedicalStacks.writeNifti(iron.image(), iron.image().fullRecord(), file, true);
    }
  };

  @SuppressWarnings("ImmutableEnumChecker") // List.of cannot be changed.
  private final List<String> extensions;

  IronFormat(String... extensions) {
    this.extensions = List.of(extensions);
  }

  /** Without their first dot. */
  public List<String> extensions() {
    return extensions;
  }

  abstract void write(IronImage iron, Path file) throws IOException;

  /** Saves an image that has no scanner: as NIfTI if the name asks for it, and else as TIFF. */
  public static void save(Hyperstack image, AtomicOutput output) {
    IronFormat format = of(output.path());
    if (format == NIFTI || format == PACKED_NIFTI) {
      output.write(
          file ->
              MedicalStacks.writeNifti(image, image.fullRecord(), file, format == PACKED_NIFTI));
    } else {
      output.write(file -> TiffWriter.write(image, file));
    }
  }

  /** The format that a name asks for; TIFF if it asks for none. */
  static IronFormat of(Path output) {
    String name = output.toString().toLowerCase(Locale.ROOT);
    for (IronFormat format : values()) {
      if (format.extensions.stream().anyMatch(extension -> name.endsWith("." + extension))) {
        return format;
      }
    }
    return TIFF;
  }
}
