package org.mh3d.workflow;

import ij.ImagePlus;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.io.InputFiles;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.table.ProbeTable;
import org.mh3d.physics.PsfKind;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.reconstruction.Settings;

/**
 * What the {@link Stages} need beside their images. It keeps their last results, and its copies
 * share them, so it is for one thread.
 *
 * @param tracers at least one; they differ only in their calibrations
 * @param psfImage PSFs to solve with, in place of the calibration's
 * @param spanMm the field of view of PSFs, if it is not their scan's
 */
public record StageSetup(
    Workflow workflow,
    List<CalibrationRequest> tracers,
    SolveRequest solve,
    Optional<ImagePlus> psfImage,
    Optional<Vec3> spanMm) {
  private static final SolveRequest USUAL_SOLVE =
      new SolveRequest(
          Settings.DEFAULT,
          new PsfRequest(PsfKind.EXACT, Settings.DEFAULT, false),
          false,
          Set.of(),
          Optional.empty(),
          Optional.empty());

  /** With every default of the menu, and no calibration. */
  public static StageSetup create() {
    RunRecord record = content -> ImageRecord.of(content).with("command", "script");
    return of(new Workflow(new Session(), record, Progress.NONE), CalibrationRequest.NONE);
  }

  /** For a command that does not solve. */
  public static StageSetup of(Workflow workflow, CalibrationRequest tracer) {
    return new StageSetup(
        workflow, List.of(tracer), USUAL_SOLVE, Optional.empty(), Optional.empty());
  }

  CalibrationRequest tracer() {
    return tracers.get(0);
  }

  /** Several calibrations part their tracers. */
  public StageSetup withCalibration(Calibration first, Calibration... further) {
    return with(Stream.concat(Stream.of(first), Stream.of(further)).map(tracer()::with).toList());
  }

  /** The iron in the calibration's sample. */
  public StageSetup withSampleIron(double ironUg) {
    if (!(ironUg > 0) || Double.isInfinite(ironUg)) {
      throw new BadInputException("The sample's iron is " + ironUg + " µg; give a number above 0.");
    }
    return each(tracer -> tracer.withIron(ironUg));
  }

  /** The harmonics and the window. */
  public StageSetup withFilter(PortraitSettings settings) {
    return each(
        tracer ->
            tracer.with(new FilterRequest(tracer.filter().scanner(), settings), tracer.fields()));
  }

  /** A receive coil's sensitivity, from a file that the option {@code coil} takes. */
  public StageSetup withCoil(Path map) {
    FieldRequest own = tracer().fields();
    return with(new FieldRequest(field(map), own.drive(), own.selection()));
  }

  /** Likewise for {@code drive_field}. */
  public StageSetup withDriveField(Path map) {
    FieldRequest own = tracer().fields();
    return with(new FieldRequest(own.coil(), field(map), own.selection()));
  }

  /** Likewise for {@code selection_field}. */
  public StageSetup withSelectionField(Path map) {
    FieldRequest own = tracer().fields();
    return with(new FieldRequest(own.coil(), own.drive(), field(map)));
  }

  private static Optional<FieldRequest.Source> field(Path map) {
    InputFiles.require(map);
    return Optional.of(
        ProbeTable.isNamedAsOne(map.toString())
            ? new FieldRequest.Table(InputFile.of(map.toFile()))
            : new FieldRequest.Image(
                InputImage.of(
                    ImageFiles.open(map)
                        .orElseThrow(
                            () ->
                                new BadInputException(
                                    map + " is neither a table nor an image.")))));
  }

  /** The mesh and the solver. */
  public StageSetup withSettings(Settings settings) {
    return withPsfs(
        new PsfRequest(solve.psfs().kind(), settings, solve.psfs().allComponents()), spanMm);
  }

  /** The solver takes their mesh's settings. */
  public StageSetup withPsfs(PsfRequest psfs, Optional<Vec3> otherSpanMm) {
    return new StageSetup(
        workflow,
        tracers,
        new SolveRequest(
            psfs.mesh(),
            psfs,
            solve.timeDomain(),
            solve.missingSlabs(),
            solve.missingArea(),
            solve.labels()),
        psfImage,
        otherSpanMm);
  }

  /** What is told how the work goes, and may stop it. */
  public StageSetup withProgress(Progress progress) {
    return new StageSetup(
        new Workflow(workflow.session(), workflow.record(), progress),
        tracers,
        solve,
        psfImage,
        spanMm);
  }

  private StageSetup with(FieldRequest fields) {
    return each(tracer -> tracer.with(tracer.filter(), fields));
  }

  private StageSetup each(UnaryOperator<CalibrationRequest> change) {
    return with(tracers.stream().map(change).toList());
  }

  private StageSetup with(List<CalibrationRequest> others) {
    return new StageSetup(workflow, others, solve, psfImage, spanMm);
  }
}
