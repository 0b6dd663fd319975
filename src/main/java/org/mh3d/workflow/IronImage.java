package org.mh3d.workflow;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Numbers;
import org.mh3d.io.AtomicOutput;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.physics.ScannerFields;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Scanner;

/**
 * A finished iron image with its record.
 *
 * @param scanFile the scan that it came from, whose metadata an MDF output keeps
 * @param residuals data minus model; empty for a time series
 * @param summary what the user is told of it
 */
public record IronImage(
    Hyperstack image,
    Scanner scanner,
    Supplier<Optional<Path>> scanFile,
    Optional<Supplier<Portraits>> residuals,
    String summary,
    List<String> warnings) {
  /** What the record of an iron image says that it holds. */
  public static final String CONTENT = "iron";

  public static final String FRAME_COUNT_KEY = "frame_count";

  /** Writes the format that the output's name asks for. */
  public void save(AtomicOutput output) {
    output.write(file -> IronFormat.of(output.path()).write(this, file));
  }

  /** Gathers the frames of one image, and keeps of each only what the image needs. */
  static final class Series {
    private final List<Hyperstack.Layer> layers = new ArrayList<>();
    private final Map<String, List<String>> figures = new LinkedHashMap<>();
    private final List<String> lines = new ArrayList<>();
    private final Set<String> corrections = new LinkedHashSet<>();
    private final Set<String> warnings;
    private final Scanner scanner;
    private final ScannerFields fields;
    private @Nullable Reconstruction last;

    Series(Scanner scanner, ScannerFields fields, List<String> warnings) {
      this.fields = fields;
      this.scanner = scanner;
      this.warnings = new LinkedHashSet<>(warnings);
    }

    /** Notes what was corrected in a frame, in words and as record keys with values. */
    void corrected(List<String> sentences, Map<String, String> values, String label) {
      for (String sentence : sentences) {
        corrections.add(label.isEmpty() ? sentence : label + ": " + sentence);
      }
      values.forEach(this::note);
    }

    void add(Reconstruction frame, Portraits portraits, String label) {
      corrected(portraits.disturbances().sentences(), portraits.disturbances().values(), label);
      last = frame;
      layers.add(new Hyperstack.Layer(label, frame.iron().values()));
      frame
          .warnings()
          .forEach(warning -> warnings.add(label.isEmpty() ? warning : label + ": " + warning));
      warnings.addAll(fields.warnings(scanner, frame.iron()));
      Settings used = frame.resolved();
      note("pixel_size", used.pixelSizeMm());
      note("voxel_depth", used.voxelDepthMm());
      note("padding", used.paddingMm());
      note("lambda", used.lambda());
      note("sparsity", used.sparsity());
      note("tolerance", used.tolerance());
      used.iterations().ifPresent(cap -> note("iteration_cap", Integer.toString(cap)));
      note("mesh", frame.mesh().toString());
      note("iterations", Integer.toString(frame.iterations()));
      note("stop_reason", frame.stopReason().toString());
      note("misfit", ImageRecord.exact(frame.misfit()));
      List<String> misfits = new ArrayList<>();
      frame.misfitByChannel().entrySet().stream()
          .sorted(
              Map.Entry.comparingByKey(
                  Comparator.comparingInt(Channel::pass)
                      .thenComparingInt(Channel::receiver)
                      .thenComparingInt(Channel::harmonic)))
          .forEachOrdered(
              entry -> {
                String channel = entry.getKey().label(scanner);
                note("misfit_" + channel.replace(' ', '_'), ImageRecord.exact(entry.getValue()));
                misfits.add(channel + " " + Numbers.percent(entry.getValue()));
              });
      note("share_in_padding", ImageRecord.exact(frame.shareInPadding()));
      double total = frame.iron().values().sum();
      note("total_iron", ImageRecord.exact(total));
      lines.add(
          "  "
              + (label.isEmpty() ? "" : label + ": ")
              + Numbers.brief(total)
              + " "
              + unit(frame)
              + " of iron after "
              + frame.iterations()
              + " iterations ("
              + frame.stopReason()
              + "); misfit "
              + Numbers.percent(frame.misfit())
              + " ("
              + String.join(", ", misfits)
              + ")");
    }

    private void note(String key, OptionalDouble value) {
      value.ifPresent(number -> note(key, ImageRecord.exact(number)));
    }

    private void note(String key, String value) {
      figures.computeIfAbsent(key, unused -> new ArrayList<>()).add(value);
    }

    private static String unit(Reconstruction frame) {
      return frame.quantitative() ? Hyperstack.MICROGRAMS : Hyperstack.ARBITRARY;
    }

    /** A figure that differs between frames is recorded as a list. */
    IronImage finish(String title, ImageRecord request, Supplier<Optional<Path>> scanFile) {
      Reconstruction frame = Objects.requireNonNull(last);
      Map<String, String> results = new LinkedHashMap<>();
      figures.forEach(
          (key, values) ->
              results.put(
                  key, Set.copyOf(values).size() == 1 ? values.get(0) : String.join(",", values)));
      results.put(FRAME_COUNT_KEY, Integer.toString(layers.size()));
      results.put("corrections", String.join(" ", corrections));
      corrections.forEach(sentence -> lines.add("  " + sentence));
      results.put("warnings", String.join(" ", warnings));
      Hyperstack image =
          Hyperstack.of(title, frame.iron(), unit(frame), request.with(results))
              .seenBy(scanner)
              .withFrames(layers);
      String steps =
          Stream.of(image.columns(), image.rows(), image.slices())
              .map(axis -> Numbers.brief(axis.stepMm()))
              .collect(Collectors.joining(" x "));
      String heading =
          title
              + ": "
              + image.columns().size()
              + " x "
              + image.rows().size()
              + " x "
              + image.slices().size()
              + " voxels of "
              + steps
              + " mm\n";
      return new IronImage(
          image,
          scanner,
          scanFile,
          layers.size() == 1 ? Optional.of(frame.residuals()) : Optional.empty(),
          heading + String.join("\n", lines),
          List.copyOf(warnings));
    }
  }
}
