package org.mh3d.workflow;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.mh3d.base.BadInputException;
import org.mh3d.calibration.Calibration;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.json.CalibrationJson;
import org.mh3d.portrait.PortraitSettings;

/**
 * Where the tracer and the gains come from: a calibration, a file, a core diameter, or else the
 * portraits' record.
 *
 * @param known one that a script has at hand
 * @param file a scan of a small sample, or a saved calibration
 * @param ironUg the iron in that sample, if the user says
 * @param ironErrorPercent the standard uncertainty of that iron, if the user says
 * @param fitsTracer whether the tracer and the gains are to be fitted to the scan itself
 * @param region with a core diameter: where to read the phases
 * @param flipped with a core diameter: the harmonics whose sign is to be reversed
 */
public record CalibrationRequest(
    Optional<Calibration> known,
    Optional<InputFile> file,
    OptionalDouble ironUg,
    OptionalDouble ironErrorPercent,
    OptionalDouble coreDiameterNm,
    boolean fitsTracer,
    Optional<Area> region,
    Set<Integer> flipped,
    FilterRequest filter,
    FieldRequest fields) {
  /** With no calibration, and with every default. */
  public static final CalibrationRequest NONE =
      new CalibrationRequest(
          Optional.empty(),
          Optional.empty(),
          OptionalDouble.empty(),
          OptionalDouble.empty(),
          OptionalDouble.empty(),
          false,
          Optional.empty(),
          Set.of(),
          new FilterRequest(ScanOptions.NONE, PortraitSettings.DEFAULT),
          new FieldRequest(Optional.empty(), Optional.empty(), Optional.empty()));

  public CalibrationRequest {
    flipped = Set.copyOf(flipped);
  }

  /** The refusal of a run that needs a calibration and has none. */
  public static BadInputException missing() {
    return new BadInputException(
        "There is no calibration. Give calibration=FILE (a scan of a small sample, or the JSON that calibrate saved), or core_diameter=NM or core_diameter=fit for an image in arbitrary units.");
  }

  CalibrationRequest with(Calibration other) {
    return new CalibrationRequest(
        Optional.of(other),
        file,
        OptionalDouble.empty(),
        ironErrorPercent,
        coreDiameterNm,
        fitsTracer,
        region,
        flipped,
        filter,
        fields);
  }

  CalibrationRequest with(FilterRequest otherFilter, FieldRequest otherFields) {
    return new CalibrationRequest(
        known,
        file,
        ironUg,
        ironErrorPercent,
        coreDiameterNm,
        fitsTracer,
        region,
        flipped,
        otherFilter,
        otherFields);
  }

  CalibrationRequest withIron(double sampleUg) {
    return new CalibrationRequest(
        known,
        file,
        OptionalDouble.of(sampleUg),
        ironErrorPercent,
        coreDiameterNm,
        fitsTracer,
        region,
        flipped,
        filter,
        fields);
  }

  boolean isGiven() {
    return known.isPresent() || file.isPresent() || isFromScan();
  }

  /** Whether the scan itself stands in for a small sample. */
  public boolean isFromScan() {
    return coreDiameterNm.isPresent() || fitsTracer;
  }

  /** The file, if it is a scan and no saved calibration. */
  Optional<InputFile> sampleScan() {
    return file.filter(given -> !CalibrationJson.isJson(given.path()));
  }
}
