package org.mh3d.experiment;

import java.util.Locale;
import java.util.function.BiConsumer;
import org.mh3d.base.Progress;

/** The paper's experiments, and ours, on the simulator. */
public enum Experiment {
  /** Exact PSFs beside Langevin derivatives, over the drive's amplitude. */
  PSFS(PsfStudy::run),
  /** What the portraits keep of the time signal, and what no harmonic sees. */
  SIGNAL(SignalStudy::run),
  /** Equal vials across the field of view. */
  VIALS(PhantomStudies::vials),
  /** A 1 mm mesh against one as coarse as the slabs. */
  MESH(SettingStudies::mesh),
  /** A square, a triangle and a circle, seen by a coil b = (1, 1, 1). */
  SHAPES(PhantomStudies::shapes),
  /** A spiral at the edge, with and without padding. */
  PADDING(SettingStudies::padding),
  /** A sphere of points, with and without the boundary term. */
  ALPHA(SettingStudies::alpha),
  /** A helix by MH3D, the third harmonic, the comparator and MHAD. */
  HELIX(PhantomStudies::helix),
  /** Lymph nodes beside an injection site. */
  NODES(PhantomStudies::nodes),
  /** A noisy field-free-line scan over a range of λ. */
  FFL(LineStudy::run),
  /** Recovered against true iron, and the detection limit. */
  LINEARITY(LinearityStudy::run),
  /** The smallest resolved distance along and across the drive. */
  RESOLUTION(ResolutionStudy::run),
  /** Tracers and fields that the model does not describe. */
  MISMATCH(MismatchStudy::run),
  /** How often the intervals hold the truth, over random sources and flaws. */
  INTERVALS(IntervalStudy::run),
  /** A turning line: all angles solved together, against filtered back-projection. */
  TURNING(TurningStudy::run),
  /** Rims, vessels and organs beside their truth, by default and by the paper's solver. */
  TISSUE(TissueStudy::run),
  /** A commercial scanner's own images, with other blurs and noises. */
  COMMERCIAL(CommercialStudy::run);

  @SuppressWarnings("ImmutableEnumChecker") // References to static methods.
  private final BiConsumer<Lab, Outcome> study;

  Experiment(BiConsumer<Lab, Outcome> study) {
    this.study = study;
  }

  /** The quick version has a smaller field of view, and fewer iterations and repeats. */
  public Outcome run(boolean quick, Progress progress) {
    Outcome outcome = new Outcome();
    study.accept(
        new Lab(quick, (stage, fraction) -> progress.report(this + ": " + stage, fraction)),
        outcome);
    return outcome;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
