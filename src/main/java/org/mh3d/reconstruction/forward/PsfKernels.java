package org.mh3d.reconstruction.forward;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Matrices;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.physics.GaussianPsfs;
import org.mh3d.physics.GaussianPsfs.Part;
import org.mh3d.physics.LocalState;
import org.mh3d.physics.PsfFamily;
import org.mh3d.reconstruction.band.BandAxis;
import org.mh3d.reconstruction.band.FrequencyBand;
import org.mh3d.reconstruction.band.SeparableKernel;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scanner;

/** H: each channel's PSFs in the band, in volts for a unit of iron, for any {@link LocalState}. */
final class PsfKernels {
  /**
   * One part of a PSF, with one symmetry.
   *
   * @param output the channel, or that plus the number of channels for its quadrature part
   * @param tilt the axis towards which the drive must lean to give this part
   * @param across the axes whose fields multiply the Gaussians
   */
  record Slot(
      int output,
      int pass,
      CoilInputs.Input input,
      GaussianPsfs.Part part,
      Optional<Axis> tilt,
      List<Axis> across) {
    Slot to(int other) {
      return new Slot(other, pass, input, part, tilt, across);
    }
  }

  private final Calibration calibration;
  private final Scanner scanner;
  private final List<Channel> channels;
  private final List<Slot> slots = new ArrayList<>();
  private final List<PassPsfs> passes = new ArrayList<>();
  private final Map<Computed, double[][]> inBand = new HashMap<>();

  private record Computed(
      GaussianPsfs.Profiles state, Part part, int harmonic, boolean quadrature) {}

  /**
   * One pass's Gaussians.
   *
   * @param fits {@code [even, odd][frequency][node]} along the drive
   * @param across {@code [axis][power of its field][term][frequency]}
   */
  private record PassPsfs(PsfFamily family, double[][][] fits, double[][][][] across) {}

  /** The profiles of all kernels with one β, the sharpest of their tracers', fit each other. */
  PsfKernels(
      Calibration calibration,
      double beta,
      Scanner scanner,
      List<Channel> channels,
      CoilInputs inputs,
      FrequencyBand band) {
    this.calibration = calibration;
    this.scanner = scanner;
    this.channels = channels;
    for (Pass pass : scanner.passes()) {
      passes.add(plan(pass, beta, band));
    }
    for (int output = 0; output < 2 * channels.size(); output++) {
      Channel channel = channels.get(output % channels.size());
      for (CoilInputs.Input input : inputs.of(channel.pass(), channel.receiver())) {
        addSlots(output, channel.pass(), input);
      }
    }
  }

  private PassPsfs plan(Pass pass, double beta, FrequencyBand band) {
    Axis drive = pass.driveAxis();
    Vec3 gradient = scanner.gradientTeslaPerM();
    double[] nodes = band.along(drive).nodesMm();
    GaussianPsfs psfs =
        new GaussianPsfs(
            calibration.tracer(),
            beta,
            scanner.driveFrequencyHz(),
            channels.stream().map(Channel::harmonic).distinct().toList(),
            Arrays.stream(nodes).map(mm -> -gradient.get(drive) * mm).toArray(),
            Vec3.of(axis -> axis == drive ? 0 : gradient.get(axis) * band.along(axis).reachMm())
                .length());
    double[][][][] across = new double[3][3][psfs.terms()][];
    for (Axis axis : drive.others()) {
      double[] offsets = band.along(axis).nodesMm();
      double[][][] fits = fits(band.along(axis));
      for (int m = 0; m < psfs.terms(); m++) {
        double[] values = new double[offsets.length];
        for (int power = 0; power < 3; power++) {
          for (int i = 0; i < values.length; i++) {
            double field = -gradient.get(axis) * offsets[i];
            values[i] = power == 0 ? psfs.gaussian(m, field) : values[i] * field;
          }
          across[axis.index()][power][m] = Matrices.times(fits[power % 2], values);
        }
      }
    }
    return new PassPsfs(
        new PsfFamily(psfs, calibration.tracer(), scanner, pass), fits(band.along(drive)), across);
  }

  private static double[][][] fits(BandAxis axis) {
    return new double[][][] {axis.fit(axis.nodesMm(), false), axis.fit(axis.nodesMm(), true)};
  }

  private void addSlots(int output, int pass, CoilInputs.Input input) {
    Axis drive = scanner.passes().get(pass).driveAxis();
    Axis seen = input.component();
    List<Axis> own = seen == drive ? List.of() : List.of(seen);
    slots.add(
        new Slot(
            output, pass, input, seen == drive ? Part.ALONG : Part.ACROSS, Optional.empty(), own));
    for (Axis axis : drive.others()) {
      Optional<Axis> tilt = Optional.of(axis);
      slots.add(
          seen == drive
              ? new Slot(output, pass, input, Part.TILTED_ALONG, tilt, List.of(axis))
              : new Slot(output, pass, input, Part.TILTED_ACROSS, tilt, List.of(axis, seen)));
      if (seen == axis) {
        slots.add(new Slot(output, pass, input, Part.TILTED_WITH, tilt, List.of()));
      }
    }
  }

  List<Slot> slots() {
    return slots;
  }

  /** The PSFs in one state. */
  PsfProfiles profiles(LocalState state) {
    List<Map<GaussianPsfs.Profiles, Double>> tables = new ArrayList<>();
    for (int pass = 0; pass < passes.size(); pass++) {
      tables.add(passes.get(pass).family.at(state.drives().get(pass).length(), state.slowing()));
    }
    double[][][] profiles = new double[slots.size()][0][];
    for (int s = 0; s < profiles.length; s++) {
      Slot slot = slots.get(s);
      Gain gain = calibration.gain(channels.get(slot.output % channels.size()));
      Vec3 drive = state.drives().get(slot.pass);
      double size =
          gain.volts() * (slot.tilt.isPresent() ? drive.get(slot.tilt.get()) / drive.length() : 1);
      boolean quadrature = slot.output >= channels.size();
      int harmonic = gain.channel().harmonic();
      double phase = gain.lagRad() + harmonic * state.delayRad();
      boolean lags = phase != 0 || state.slowing() != 0 || calibration.tracer().lags();
      if (size != 0 && (lags || !quadrature)) {
        double turn = phase + (quadrature ? Math.PI / 2 : 0);
        profiles[s] =
            profile(
                slot,
                harmonic,
                tables.get(slot.pass),
                size * Math.cos(turn),
                size * Math.sin(turn));
      }
    }
    return new PsfProfiles(profiles);
  }

  /** Sums some computed states, with a factor for their in-phase and their quadrature parts. */
  private double[][] profile(
      Slot slot, int harmonic, Map<GaussianPsfs.Profiles, Double> weights, double cos, double sin) {
    double[][] fit = passes.get(slot.pass).fits[slot.part.isOdd(harmonic) ? 1 : 0];
    double[][] sum = new double[terms(slot)][fit.length];
    weights.forEach(
        (state, weight) -> {
          for (boolean quadrature : new boolean[] {false, true}) {
            double[][] own =
                inBand.computeIfAbsent(
                    new Computed(state, slot.part, harmonic, quadrature),
                    key ->
                        Matrices.product(
                            state.of(slot.part, harmonic, quadrature ? Math.PI / 2 : 0),
                            Matrices.transposed(fit)));
            for (int m = 0; m < sum.length; m++) {
              Matrices.add(sum[m], weight * (quadrature ? sin : cos), own[m], fit.length);
            }
          }
        });
    return sum;
  }

  Axis drive(Slot slot) {
    return scanner.passes().get(slot.pass).driveAxis();
  }

  /** The number of Gaussians in a slot's kernel. */
  int terms(Slot slot) {
    return passes.get(slot.pass).across[0][0].length;
  }

  /** A slot's kernel, from its profile along the drive. */
  SeparableKernel kernel(Slot slot, double[][] profile) {
    Axis drive = drive(slot);
    double[][][] weights = new double[3][][];
    Set<Axis> odd = EnumSet.noneOf(Axis.class);
    for (Axis axis : Axis.ALL) {
      int power = Collections.frequency(slot.across, axis);
      weights[axis.index()] =
          axis == drive ? profile : passes.get(slot.pass).across[axis.index()][power];
      if (axis == drive
          ? slot.part.isOdd(channels.get(slot.output % channels.size()).harmonic())
          : power == 1) {
        odd.add(axis);
      }
    }
    return new SeparableKernel(weights, odd);
  }
}
