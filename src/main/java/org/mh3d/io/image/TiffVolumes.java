package org.mh3d.io.image;

import ij.ImagePlus;
import ij.ImageStack;
import ij.io.FileInfo;
import ij.measure.Calibration;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Memory;
import org.mh3d.base.Numbers;
import org.mh3d.io.InputFiles;

/** Volumes in TIFFs that ImageJ did not write: OME-TIFF, plain pages, and a file for each slice. */
final class TiffVolumes {
  private static final Pattern NUMBERED = Pattern.compile("(?is)(.*?)(\\d{1,15})(\\D*\\.tiff?)");
  private static final Pattern OME_PIXELS = Pattern.compile("<(?:\\w+:)?Pixels\\s[^>]*>");
  private static final Map<String, Double> MM_PER_OME_UNIT =
      Map.of("nm", 1e-6, "um", 1e-3, "mm", 1.0, "cm", 10.0, "m", 1e3);

  private TiffVolumes() {}

  /** Gives an opened TIFF the depth and the axes that ImageJ does not read. */
  static void complete(ImagePlus image, FileInfo first) {
    String description = Objects.requireNonNullElse(first.description, "");
    Matcher pixels = OME_PIXELS.matcher(description);
    if (description.startsWith("ImageJ")) {
      return;
    } else if (pixels.find()) {
      arrangeAsOme(image, pixels.group());
      calibrateAsOme(image, pixels.group());
    } else {
      assumeCubes(image);
    }
  }

  private static Optional<String> attribute(String element, String name) {
    Matcher value = Pattern.compile("\\s" + name + "\\s*=\\s*[\"']([^\"']*)").matcher(element);
    return value.find() ? Optional.of(value.group(1)) : Optional.empty();
  }

  private static double number(String element, String name) {
    return ij.util.Tools.parseDouble(attribute(element, name).orElse(""));
  }

  private static void arrangeAsOme(ImagePlus image, String pixels) {
    String order = attribute(pixels, "DimensionOrder").orElse("").replace("XY", "");
    int channels = (int) number(pixels, "SizeC");
    int slices = (int) number(pixels, "SizeZ");
    int frames = (int) number(pixels, "SizeT");
    if (image.getBitDepth() == 24 || !order.matches("CZT|CTZ|ZCT|ZTC|TCZ|TZC")) {
      return;
    } else if ((double) channels * slices * frames != image.getStackSize()) {
      throw new BadInputException(
          "%s has %s planes, and its OME header lists %s. It is cut short, one file of several, or several images. Save the volume as one TIFF."
              .formatted(
                  image.getTitle(), image.getStackSize(), (long) channels * slices * frames));
    }
    int[] sizes = {channels, slices, frames};
    ImageStack stack = new ImageStack(image.getWidth(), image.getHeight());
    for (int plane = 0; plane < image.getStackSize(); plane++) {
      int[] at = {plane % channels, plane / channels % slices, plane / channels / slices};
      int stored = 0;
      for (int place = order.length() - 1; place >= 0; place--) {
        int axis = "CZT".indexOf(order.charAt(place));
        stored = stored * sizes[axis] + at[axis];
      }
      stack.addSlice(null, image.getStack().getPixels(stored + 1));
    }
    image.setStack(stack, channels, slices, frames);
  }

  /** NaN if it is not given. Where the unit is left out or is no plain word, it is µm. */
  private static double omeMm(String pixels, String axis) {
    String unit = attribute(pixels, "PhysicalSize" + axis + "Unit").orElse("um");
    return number(pixels, "PhysicalSize" + axis)
        * MM_PER_OME_UNIT.getOrDefault(
            unit.replaceFirst("^(\\P{ASCII}+|&#\\w+;)m$", "um"), Double.NaN);
  }

  private static void calibrateAsOme(ImagePlus image, String pixels) {
    Calibration scale = image.getCalibration();
    if (omeMm(pixels, "X") > 0 && omeMm(pixels, "Y") > 0) {
      scale.setUnit("mm");
      scale.pixelWidth = omeMm(pixels, "X");
      scale.pixelHeight = omeMm(pixels, "Y");
    }
    if (omeMm(pixels, "Z") > 0 && ImagePluses.mmPer(scale.getUnit()) > 0) {
      scale.pixelDepth = omeMm(pixels, "Z") / ImagePluses.mmPer(scale.getUnit());
    } else {
      assumeCubes(image);
    }
  }

  /** TIFF's own tags have no depth, and ImageJ then takes one of their unit, such as 1 cm. */
  private static void assumeCubes(ImagePlus image) {
    Calibration scale = image.getCalibration();
    double mm = scale.pixelWidth * ImagePluses.mmPer(scale.getUnit());
    if (image.getNSlices() > 1 && mm > 0) {
      scale.pixelDepth = scale.pixelWidth;
      FileNotes.warn(
          image,
          "does not say how far apart its slices are, so %s mm is taken, as for its pixels. If that is wrong, set the depth in Image > Properties."
              .formatted(Numbers.brief(mm)));
    }
  }

  /** The largest set of TIFFs in a folder whose names differ only in a number, as one stack. */
  static Optional<ImagePlus> ofFolder(Path folder, Function<Path, ImagePlus> opener) {
    List<NavigableMap<Long, Path>> sets = numberedSets(folder);
    if (sets.isEmpty() || sets.get(0).size() < 2) {
      return Optional.empty();
    } else if (sets.size() > 1 && sets.get(1).size() > 1) {
      throw new BadInputException(
          "%s holds several stacks, such as those of %s and %s. Give each a folder of its own."
              .formatted(
                  folder,
                  sets.get(0).firstEntry().getValue().getFileName(),
                  sets.get(1).firstEntry().getValue().getFileName()));
    }
    requireNoGap(folder, sets.get(0));
    List<Path> files = List.copyOf(sets.get(0).values());
    ImagePlus first = opener.apply(files.get(0));
    Memory.require(
        (double) first.getBytesPerPixel() * first.getWidth() * first.getHeight() * files.size(),
        folder.toString(),
        "Crop it");
    ImageStack stack = new ImageStack(first.getWidth(), first.getHeight());
    for (Path file : files) {
      ImagePlus slice = opener.apply(file);
      if (slice.getStackSize() > 1
          || slice.getWidth() != first.getWidth()
          || slice.getHeight() != first.getHeight()
          || slice.getBitDepth() != first.getBitDepth()) {
        throw new BadInputException(
            "%s is no folder of slices: %s is a stack, or differs from %s in size or type. Give one file, or a pattern."
                .formatted(folder, file.getFileName(), files.get(0).getFileName()));
      }
      stack.addSlice(null, slice.getProcessor().getPixels());
    }
    ImagePlus volume = new ImagePlus(MedicalStacks.title(folder), stack);
    volume.setCalibration(first.getCalibration());
    if (first.getCalibration().pixelDepth == 1) {
      assumeCubes(volume);
    }
    return Optional.of(volume);
  }

  /** The largest first. */
  private static List<NavigableMap<Long, Path>> numberedSets(Path folder) {
    Map<String, NavigableMap<Long, Path>> sets = new TreeMap<>();
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Matcher name = NUMBERED.matcher(String.valueOf(file.getFileName()));
        if (name.matches() && !name.group(1).startsWith(".")) {
          sets.computeIfAbsent(name.group(1) + "/" + name.group(3), stem -> new TreeMap<>())
              .put(Long.parseLong(name.group(2)), file);
        }
      }
    } catch (IOException e) {
      throw InputFiles.unreadable(folder.toString(), e);
    }
    return sets.values().stream().sorted(Comparator.comparingInt(set -> -set.size())).toList();
  }

  private static void requireNoGap(Path folder, NavigableMap<Long, Path> files) {
    List<Long> numbers = List.copyOf(files.keySet());
    for (int i = 1; i < numbers.size(); i++) {
      if (numbers.get(i) - numbers.get(i - 1) > 1) {
        throw new BadInputException(
            "%s lacks slices between %s and %s. Copy them all."
                .formatted(
                    folder,
                    Objects.requireNonNull(files.get(numbers.get(i - 1))).getFileName(),
                    Objects.requireNonNull(files.get(numbers.get(i))).getFileName()));
      }
    }
  }
}
