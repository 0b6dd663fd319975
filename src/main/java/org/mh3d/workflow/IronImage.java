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
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.io.AtomicOutput;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.RelaxationMap;
import org.mh3d.io.image.TiffWriter;
import org.mh3d.io.image.Tracers;
import org.mh3d.io.json.CorrectionsJson;
import org.mh3d.io.json.UncertaintyJson;
import org.mh3d.measure.Evenness;
import org.mh3d.measure.SourceNumbers;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.Disturbances;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Corrections;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.report.CorrectionWords;
import org.mh3d.report.Findings;
import org.mh3d.report.TracerWords;
import org.mh3d.report.Wording;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scanner;

/**
 * A finished iron image with its record.
 *
 * @param scanFile the scan that it came from, whose metadata an MDF output keeps
 * @param residuals data minus model; empty for a time series
 * @param uncertainties those of each frame
 * @param byTracer a channel for each calibration; empty if there was only one
 * @param summary what the user is told of it
 */
public record IronImage(
    Hyperstack image,
    Scanner scanner,
    Supplier<Optional<Path>> scanFile,
    Optional<Supplier<Portraits>> residuals,
    List<Uncertainty> uncertainties,
    Optional<Hyperstack> byTracer,
    String summary,
    List<String> warnings) {
  /** What the record of an iron image says that it holds. */
  public static final String CONTENT = "iron";

  public static final String FRAME_COUNT_KEY = "frame_count";

  /** Writes the format that the output's name asks for. */
  public void save(AtomicOutput output) {
    output.write(file -> IronFormat.of(output.path()).write(this, file));
  }

  /** Writes the channels of an image that has several tracers. */
  public void saveTracers(AtomicOutput output) {
    output.write(file -> TiffWriter.write(byTracer.orElseThrow(), file));
  }

  /** The tracer's relaxation time where the iron is. */
  public Hyperstack relaxation() {
    return RelaxationMap.of(image, uncertainties);
  }

  /** Whether the scan told the relaxation time anywhere. */
  public boolean tellsRelaxation() {
    return uncertainties.stream()
        .flatMap(frame -> frame.sites().stream())
        .anyMatch(site -> !Double.isNaN(site.relaxationUs()));
  }

  /** Gathers the frames of one image, and keeps of each only what the image needs. */
  static final class Series {
    private static final double NOTABLE_ERROR = 0.05;

    private final List<Hyperstack.Layer> layers = new ArrayList<>();
    private final List<Hyperstack.Layer> tracerLayers = new ArrayList<>();
    private final List<Map<String, String>> figures = new ArrayList<>();
    private final List<Disturbances> disturbances = new ArrayList<>();
    private final List<Corrections> corrections = new ArrayList<>();
    private final List<Uncertainty> uncertainties = new ArrayList<>();
    private final List<String> lines = new ArrayList<>();

    private final Set<String> warnings;
    private final Scanner scanner;
    private final Tracer tracer;
    private final List<String> tracerNames;
    private final ScannerFields fields;
    private @Nullable Reconstruction last;

    Series(Calibrated data, ScannerFields fields, List<String> warnings) {
      this.fields = fields;
      scanner = data.portraits().scanner();
      tracer = data.calibration().tracer();
      tracerNames = data.tracerNames();
      this.warnings = new LinkedHashSet<>(warnings);
      TracerWords.fittedToScan(data.calibration())
          .ifPresent(words -> lines.add("  fitted to the scan: " + words));
    }

    void warn(List<String> more) {
      warnings.addAll(more);
    }

    void add(Reconstruction frame, Portraits portraits, String label) {
      // The residuals have the last word on wander.
      Disturbances later = frame.residuals().get().disturbances();
      Disturbances found =
          portraits.disturbances().withWander(later.wanderAxis(), later.wanderVolts());
      figures.add(new LinkedHashMap<>(found.values()));
      disturbances.add(found);
      corrections.add(frame.corrections());
      uncertainties.add(frame.uncertainty());
      last = frame;
      layers.add(new Hyperstack.Layer(label, frame.iron().values()));
      Stream.concat(frame.warnings().stream(), uncorrected(frame).stream())
          .forEachOrdered(
              warning -> warnings.add(label.isEmpty() ? warning : label + ": " + warning));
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
      String misfits = noteMisfits(frame);
      note("share_in_padding", ImageRecord.exact(frame.shareInPadding()));
      if (frame.corrections().delayRad() != 0) {
        note("delay_periods", Numbers.brief(frame.corrections().delayRad() / (2 * Math.PI)));
      }
      if (frame.corrections().reversed()) {
        note("polarity", "reversed");
      }
      double limit = frame.uncertainty().detectionLimit();
      if (frame.quantitative()) {
        note(Findings.DETECTION_LIMIT_KEY, Numbers.brief(limit));
      }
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
              + misfits
              + "); detection limit "
              + Wording.atMost(limit)
              + " "
              + unit(frame));
      addTracers(frame, label);
      noteEvenness(frame);
    }

    private void addTracers(Reconstruction frame, String label) {
      for (int i = 0; i < tracerNames.size(); i++) {
        String name = tracerNames.get(i);
        Planes own = frame.byTracer().get(i).values();
        tracerLayers.add(new Hyperstack.Layer(label.isEmpty() ? name : name + ", " + label, own));
        note(Tracers.nameKey(i), name);
        note(Tracers.totalKey(i), ImageRecord.exact(own.sum()));
        lines.add(
            "    %s: %s %s"
                .formatted(Tracers.title(i, name), Numbers.brief(own.sum()), unit(frame)));
      }
    }

    /** A second drive sees what is even along the first. */
    private void noteEvenness(Reconstruction frame) {
      List<Axis> drives = scanner.passes().stream().map(Pass::driveAxis).distinct().toList();
      Axis drive = drives.get(0);
      if (drives.size() > 1 || (scanner.isTurning() && drive != scanner.bore())) {
        return;
      }
      double share =
          Evenness.along(frame.iron(), drive, frame.uncertainty().lengthsMm().get(drive));
      note(Findings.EVEN_KEY, Numbers.brief(share));
      Wording.evenness(share).ifPresent(words -> lines.add("    " + words));
    }

    /** Notes each channel's misfit, and gives them in words. */
    private String noteMisfits(Reconstruction frame) {
      Map<Channel, Double> sorted =
          new TreeMap<>(
              Comparator.comparingInt(Channel::pass)
                  .thenComparingInt(Channel::receiver)
                  .thenComparingInt(Channel::harmonic));
      sorted.putAll(frame.misfitByChannel());
      List<String> misfits = new ArrayList<>();
      sorted.forEach(
          (channel, misfit) -> {
            String label = channel.label(scanner.unturned());
            note("misfit_" + label.replace(' ', '_'), ImageRecord.exact(misfit));
            misfits.add(label + " " + Numbers.percent(misfit));
          });
      return String.join(", ", misfits);
    }

    /**
     * With adapt=off the scan is still held against its calibration, which the misfit may not show.
     */
    private static Optional<String> uncorrected(Reconstruction frame) {
      double error = frame.uncertainty().clearStateError();
      return !frame.resolved().adapt() && error > NOTABLE_ERROR
          ? Optional.of(
              "The drive or the tracer's state differs from the calibration's, so amounts may be wrong by "
                  + Math.round(100 * error)
                  + "% or more. adapt=auto corrects that.")
          : Optional.empty();
    }

    private void note(String key, OptionalDouble value) {
      value.ifPresent(number -> note(key, ImageRecord.exact(number)));
    }

    private void note(String key, String value) {
      figures.get(figures.size() - 1).put(key, value);
    }

    private static String unit(Reconstruction frame) {
      return frame.quantitative() ? Hyperstack.MICROGRAMS : Hyperstack.ARBITRARY;
    }

    /** A figure that differs between frames is a list, with a gap for a frame that lacks it. */
    private Map<String, String> joinedFigures() {
      Map<String, String> joined = new LinkedHashMap<>();
      for (String key :
          figures.stream().flatMap(frame -> frame.keySet().stream()).distinct().toList()) {
        List<String> values = figures.stream().map(frame -> frame.getOrDefault(key, "")).toList();
        joined.put(key, Set.copyOf(values).size() == 1 ? values.get(0) : String.join(",", values));
      }
      return joined;
    }

    /** What was corrected in each frame, in words. */
    private List<String> sentences(Function<Vec3, OptionalInt> sourceAt) {
      CorrectionWords words = new CorrectionWords(scanner, tracer.relaxationUs(), sourceAt);
      List<String> sentences = new ArrayList<>();
      for (int frame = 0; frame < layers.size(); frame++) {
        String label = layers.get(frame).label();
        Stream.concat(
                disturbances.get(frame).sentences().stream(),
                words.of(corrections.get(frame)).stream())
            .forEachOrdered(
                sentence -> sentences.add(label.isEmpty() ? sentence : label + ": " + sentence));
      }
      return sentences;
    }

    IronImage finish(String title, ImageRecord request, Supplier<Optional<Path>> scanFile) {
      Reconstruction frame = Objects.requireNonNull(last);
      Hyperstack bare =
          Hyperstack.of(title, frame.iron(), unit(frame), request)
              .seenBy(scanner)
              .withFrames(layers);
      Function<Vec3, OptionalInt> sourceAt =
          corrections.stream().allMatch(each -> each.changes().isEmpty())
              ? place -> OptionalInt.empty()
              : new SourceNumbers(bare.meanOverFrames(), frame.uncertainty().lengthsMm());
      List<String> sentences = sentences(sourceAt);
      sentences.forEach(sentence -> lines.add("  " + sentence));
      Map<String, String> results = joinedFigures();
      results.put(FRAME_COUNT_KEY, Integer.toString(layers.size()));
      results.put(Findings.CORRECTIONS_KEY, String.join(" ", sentences));
      results.put(CorrectionsJson.KEY, CorrectionsJson.line(corrections, sourceAt));
      results.put(UncertaintyJson.KEY, UncertaintyJson.line(uncertainties));
      results.put("warnings", String.join(" ", warnings));
      Hyperstack image = bare.withRecord(request.with(results));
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
          List.copyOf(uncertainties),
          tracerLayers.isEmpty()
              ? Optional.empty()
              : Optional.of(Tracers.stack(image, tracerLayers)),
          heading + String.join("\n", lines),
          List.copyOf(warnings));
    }
  }
}
