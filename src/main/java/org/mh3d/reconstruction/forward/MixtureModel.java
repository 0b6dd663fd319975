package org.mh3d.reconstruction.forward;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Grid;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.operator.SideBySide;
import org.mh3d.physics.ScannerFields;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.ForwardModel;
import org.mh3d.reconstruction.GoodnessOfFit;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.solve.Gram;
import org.mh3d.solve.Problem;

/**
 * The forward model of several tracers, or of one in several states: d = Σ Aⱼ·ρⱼ, in phase and in
 * quadrature. Their images are stacked along z.
 */
public final class MixtureModel implements ForwardModel {
  private final PortraitModel first;
  private final List<Calibration> calibrations;
  private final WhitenedPortraits whitened;

  /** The overlaps of the tracers' signals, for a unit of iron in the middle of the view. */
  private final double[][] overlaps;

  /** Takes the model of the first calibration, whose operator knows the PSFs of all. */
  public MixtureModel(PortraitModel first, List<Calibration> calibrations) {
    this.first = first;
    this.calibrations = List.copyOf(calibrations);
    whitened = first.inPhase().withQuadrature();
    double[] ones = new double[calibrations.size()];
    Arrays.fill(ones, 1);
    Gram gram = whitened.problem(first.operator().tracers(), ones).gram();
    Grid grid = mesh().grid();
    int middle = grid.nearest(Vec3.of(axis -> grid.get(axis).centreMm()));
    int[] voxels =
        IntStream.range(0, ones.length)
            .map(layer -> middle + layer * (int) grid.shape().voxels())
            .toArray();
    overlaps =
        Arrays.stream(voxels).mapToObj(voxel -> gram.row(voxel, voxels)).toArray(double[][]::new);
  }

  @Override
  public Mesh mesh() {
    return first.mesh();
  }

  /** That which fitted its sample worst, and so bounds what a scan can be held to. */
  @Override
  public Calibration calibration() {
    return Collections.max(calibrations, Comparator.comparingDouble(Calibration::modelMisfit));
  }

  @Override
  public ScannerFields fields() {
    return first.fields();
  }

  @Override
  public Portraits portraits() {
    return first.portraits();
  }

  public WhitenedPortraits whitened() {
    return whitened;
  }

  /** A tracer's iron for a unit of its image, in which all are as strong as the first. */
  public double unit(int tracer) {
    return Math.sqrt(overlaps[0][0] / overlaps[tracer][tracer]);
  }

  /** The penalties weigh signal and not iron; else they would favour the tracer that gives most. */
  @Override
  public Problem problem() {
    return whitened.problem(
        first.operator().tracers(),
        IntStream.range(0, calibrations.size()).mapToDouble(this::unit).toArray());
  }

  @Override
  public Portraits residuals(Planes iron, Progress progress) {
    PortraitOperator operator = first.operator();
    return first.less(
        new SideBySide(
                operator.tracers().stream()
                    .map(own -> operator.operator(operator.everywhere(own)))
                    .toList())
            .forward(iron));
  }

  @Override
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    calibrations.forEach(each -> warnings.addAll(each.warnings()));
    double doubt = GoodnessOfFit.tolerance(calibration());
    for (int one = 0; one < overlaps.length; one++) {
      for (int other = 0; other < one; other++) {
        double alike =
            overlaps[one][other]
                * overlaps[one][other]
                / (overlaps[one][one] * overlaps[other][other]);
        if (1 - alike < doubt * doubt) {
          warnings.add(
              "The tracers of %s and %s are too alike to part: their signals differ by less than the calibrations' own error. Trust neither's share."
                  .formatted(calibrations.get(other).name(), calibrations.get(one).name()));
        }
      }
    }
    if (!fields().drives().isEmpty()) {
      warnings.add(
          "With several calibrations, drive_field is not used: the drive is taken to be even, so amounts may be wrong.");
    }
    return warnings;
  }

  @Override
  public boolean posesTheSameAs(ForwardModel other) {
    return other instanceof MixtureModel model && first.posesTheSameAs(model.first);
  }
}
