package org.mh3d.calibration;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Significance;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.field.FittedField;
import org.mh3d.physics.field.VectorField;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Channel;
import org.mh3d.scan.ReceiveChain;
import org.mh3d.scan.Scanner;

/**
 * All that turns portraits into iron.
 *
 * @param name what messages call it
 * @param chain what the calibration scan said of its receive chain
 * @param ironUg the sample's iron; if empty, images are in arbitrary units
 * @param samplePositionMm where the fit found the sample; empty if phases alone were estimated
 * @param misfit the fit's relative misfit over all channels
 * @param withCoilMap whether the gains are relative to a coil map, which a scan then needs too
 * @param fitError the relative standard error that the fit gives to amounts; empty if unknown
 * @param ironError the relative standard uncertainty of the sample's stated iron, if the user says
 * @param driveAtSampleMt by axis, the drive that the sample showed; empty if it was as stated or
 *     mapped
 */
public record Calibration(
    String name,
    Scanner scanner,
    ReceiveChain chain,
    Tracer tracer,
    List<Gain> gains,
    OptionalDouble ironUg,
    Optional<Vec3> samplePositionMm,
    double misfit,
    List<String> warnings,
    boolean withCoilMap,
    OptionalDouble fitError,
    OptionalDouble ironError,
    Map<Axis, Double> driveAtSampleMt) {
  /** A calibration whose errors are unknown. */
  public Calibration(
      String name,
      Scanner scanner,
      ReceiveChain chain,
      Tracer tracer,
      List<Gain> gains,
      OptionalDouble ironUg,
      Optional<Vec3> samplePositionMm,
      double misfit,
      List<String> warnings,
      boolean withCoilMap) {
    this(
        name,
        scanner,
        chain,
        tracer,
        gains,
        ironUg,
        samplePositionMm,
        misfit,
        warnings,
        withCoilMap,
        OptionalDouble.empty(),
        OptionalDouble.empty(),
        Map.of());
  }

  /** A calibration for a uniform coil. */
  public Calibration(
      String name,
      Scanner scanner,
      ReceiveChain chain,
      Tracer tracer,
      List<Gain> gains,
      OptionalDouble ironUg,
      Optional<Vec3> samplePositionMm,
      double misfit,
      List<String> warnings) {
    this(name, scanner, chain, tracer, gains, ironUg, samplePositionMm, misfit, warnings, false);
  }

  public Calibration {
    gains = List.copyOf(gains);
    warnings = List.copyOf(warnings);
    driveAtSampleMt = Map.copyOf(driveAtSampleMt);
  }

  /** The same fit with other gains, which are for each µg of a sample with this much iron. */
  public Calibration withGains(List<Gain> others, OptionalDouble sampleUg) {
    return with(scanner, others, sampleUg, ironError);
  }

  /** The same with the relative standard uncertainty of the sample's stated iron. */
  public Calibration withIronError(double share) {
    return with(scanner, gains, ironUg, OptionalDouble.of(share));
  }

  /**
   * The part of the misfit that is the model's, and not the noise's. It sets the fit's standard
   * error, from which it is read back.
   */
  public double modelMisfit() {
    return Math.min(misfit, fitError.orElse(1) * Math.sqrt(Significance.LOBES));
  }

  /** The relative standard error that all amounts share, as far as it is known. */
  public OptionalDouble gainError() {
    return DoubleStream.concat(fitError.stream(), ironError.stream()).reduce(Math::hypot);
  }

  /** The same fit, in the frame of a turning line whose magnet it saw a quarter turn on. */
  public Calibration facing(Scanner other) {
    return with(scanner.facing(other), gains, ironUg, ironError);
  }

  /** A scanner with the drive that the sample showed, for which the gains hold. */
  public Scanner driven(Scanner stated) {
    return stated.withAmplitudes(
        pass -> driveAtSampleMt.getOrDefault(pass.driveAxis(), pass.amplitudeMt()));
  }

  /**
   * Fields whose mapped drives are as strong at the sample as it showed. Doing it twice changes
   * nothing more.
   */
  public ScannerFields scaled(ScannerFields fields) {
    ScannerFields scaled = fields;
    for (Map.Entry<Axis, Double> shown : driveAtSampleMt.entrySet()) {
      VectorField known = fields.drives().get(shown.getKey());
      if (known != null) {
        scaled = scaled.withDrive(shown.getKey(), scaled(known, shown.getValue()));
      }
    }
    return scaled;
  }

  private VectorField scaled(VectorField drive, double shownMt) {
    double factor = shownMt / drive.at(samplePositionMm.orElse(Vec3.ZERO)).length();
    if (Math.abs(factor - 1) < 1e-9) {
      return drive;
    }
    return drive instanceof FittedField probed
        ? probed.times(factor)
        : position -> drive.at(position).times(factor);
  }

  /** The same fit, of a scanner that states the drive which the sample showed. */
  public Calibration asDriven() {
    return with(driven(scanner), gains, ironUg, ironError);
  }

  private Calibration with(
      Scanner other, List<Gain> others, OptionalDouble sampleUg, OptionalDouble sampleError) {
    return new Calibration(
        name,
        other,
        chain,
        tracer,
        others,
        sampleUg,
        samplePositionMm,
        misfit,
        warnings,
        withCoilMap,
        fitError,
        sampleError,
        driveAtSampleMt);
  }

  public boolean isQuantitative() {
    return ironUg.isPresent();
  }

  /** Whether the tracer was fitted with no sample. Phases alone have no fit, and so no error. */
  public boolean isFittedToScan() {
    return samplePositionMm.isEmpty() && fitError.isPresent();
  }

  public List<Integer> harmonics() {
    return gains.stream().map(gain -> gain.channel().harmonic()).distinct().sorted().toList();
  }

  public Gain gain(Channel channel) {
    return gains.stream()
        .filter(gain -> gain.channel().equals(channel))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    name
                        + " calibrates harmonics "
                        + harmonics()
                        + "; the scan needs harmonic "
                        + channel.harmonic()
                        + ". Calibrate with it, or leave it out of harmonics."));
  }

  /** A receive chain that passes the induced voltage unchanged, in arbitrary units. */
  public static Calibration ideal(Scanner scanner, Tracer tracer, List<Integer> harmonics) {
    List<Gain> gains = new ArrayList<>();
    for (int pass = 0; pass < scanner.passes().size(); pass++) {
      for (int receiver = 0; receiver < scanner.receiverCount(); receiver++) {
        for (int harmonic : harmonics) {
          gains.add(new Gain(new Channel(pass, receiver, harmonic), 1, -Math.PI / 2, 0, 0));
        }
      }
    }
    return new Calibration(
        "the ideal receive chain",
        scanner,
        ReceiveChain.UNKNOWN,
        tracer,
        gains,
        OptionalDouble.empty(),
        Optional.empty(),
        0,
        List.of());
  }

  /**
   * The portraits as this calibration's receive chain would have given them, turned so that their
   * in-phase parts are the data, and with the drive that its sample showed. Doing it twice changes
   * nothing more.
   */
  public Portraits correct(Portraits portraits) {
    Scanner driven = driven(portraits.scanner());
    boolean known = !driveAtSampleMt.isEmpty() && driven.equals(portraits.scanner());
    portraits.scanner().requireSameAs(portraits.name(), known ? driven(scanner) : scanner, name);
    Portrait[] corrected = new Portrait[portraits.channels().size()];
    Parallel.forEach(
        corrected.length,
        c -> {
          Portrait portrait = portraits.channels().get(c);
          double rotation = gain(portraits.scanner().unturned(portrait.channel())).rotationRad();
          Complex excess = excess(portraits, portrait.channel());
          Portrait turned = portrait.rotatedTo(rotation + excess.getArgument());
          Portrait scaled =
              Math.abs(excess.abs() - 1) < 1e-9
                  ? turned
                  : turned.map(part -> part.times(1 / excess.abs()));
          corrected[c] =
              new Portrait(
                  portrait.channel(),
                  scaled.inPhase(),
                  scaled.quadrature(),
                  rotation,
                  portrait.noiseVolts() / excess.abs());
        });
    return new Portraits(
        portraits.name(),
        driven,
        portraits.chain().convertedTo(chain, portraits.harmonics().get(0)),
        portraits.grid(),
        List.of(corrected),
        portraits.ironUg(),
        portraits.warnings(),
        portraits.removedOffset(),
        portraits.disturbances());
  }

  /** The same fit, with gains for portraits that another calibration has corrected. */
  public Calibration seenIn(Portraits corrected) {
    List<Gain> others = new ArrayList<>();
    for (Portrait portrait : corrected.channels()) {
      Gain own = gain(portrait.channel());
      Complex excess = excess(corrected, portrait.channel());
      double phase = own.phaseRad() + excess.getArgument();
      others.add(
          new Gain(
              own.channel(),
              own.volts() * excess.abs(),
              phase,
              portrait.rotationRad() - phase,
              own.misfit()));
    }
    return withGains(others, ironUg);
  }

  /** The scan's receive chain over this one's. */
  public Complex excess(Portraits portraits, Channel channel) {
    ReceiveChain theirs = portraits.chain();
    // Phases alone set no scale that could be missed.
    if (samplePositionMm.isPresent()) {
      theirs.requireConvertible(
          portraits.name(), chain, name, channel.receiver(), channel.harmonic());
    }
    return theirs.over(chain, channel.receiver(), channel.harmonic());
  }
}
