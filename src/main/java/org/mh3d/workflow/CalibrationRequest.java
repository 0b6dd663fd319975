package org.mh3d.workflow;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.mh3d.base.BadInputException;
import org.mh3d.io.json.CalibrationJson;

/**
 * Where the tracer and the gains come from: a file, a core diameter, or else the portraits' record.
 *
 * @param file a scan of a small sample, or a saved calibration
 * @param ironUg the iron in that sample, if the user says
 * @param ironErrorPercent the standard uncertainty of that iron, if the user says
 * @param fitsTracer whether the tracer and the gains are to be fitted to the scan itself
 * @param region with a core diameter: where to read the phases
 * @param flipped with a core diameter: the harmonics whose sign is to be reversed
 */
public record CalibrationRequest(
    Optional<InputFile> file,
    OptionalDouble ironUg,
    OptionalDouble ironErrorPercent,
    OptionalDouble coreDiameterNm,
    boolean fitsTracer,
    Optional<Area> region,
    Set<Integer> flipped,
    FilterRequest filter,
    FieldRequest fields) {
  public CalibrationRequest {
    flipped = Set.copyOf(flipped);
  }

  /** The refusal of a run that needs a calibration and has none. */
  public static BadInputException missing() {
    return new BadInputException(
        "There is no calibration. Give calibration=FILE (a scan of a small sample, or the JSON that calibrate saved), or core_diameter=NM or core_diameter=fit for an image in arbitrary units.");
  }

  boolean isGiven() {
    return file.isPresent() || isFromScan();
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
