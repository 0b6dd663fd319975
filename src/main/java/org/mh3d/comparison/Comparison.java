package org.mh3d.comparison;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.physics.CoilMap;
import org.mh3d.physics.ScannerFields;
import org.mh3d.portrait.FilteredScan;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;
import org.mh3d.reconstruction.timedomain.ModelBased;

/**
 * One scan, ready for each method. A method keeps its operator, and starts from its last result.
 */
public final class Comparison {
  private final Portraits portraits;
  private final Supplier<FilteredScan> bands;
  private final Calibration calibration;
  private final Optional<CoilMap> coil;
  private final Map<Method, BiFunction<Settings, Progress, Reconstruction>> engines =
      new EnumMap<>(Method.class);

  /** The bands are asked for only if the comparator runs. */
  public Comparison(
      Portraits portraits,
      Supplier<FilteredScan> bands,
      Calibration calibration,
      Optional<CoilMap> coil) {
    this.portraits = portraits;
    this.bands = bands;
    this.calibration = calibration;
    this.coil = coil;
  }

  public Reconstruction reconstruct(Method method, Settings settings, Progress progress) {
    return engines.computeIfAbsent(method, this::engine).apply(settings, progress);
  }

  /** The same scan with no operator and no result kept. */
  public Comparison afresh() {
    return new Comparison(portraits, bands, calibration, coil);
  }

  /** The tracer's length scale 1/(βG) along each axis; infinite along a field-free line. */
  Vec3 lengthsMm() {
    return Vec3.of(axis -> calibration.tracer().lengthMm(portraits.scanner(), axis));
  }

  public Portraits portraits() {
    return portraits;
  }

  private BiFunction<Settings, Progress, Reconstruction> engine(Method method) {
    if (method == Method.MODEL) {
      ModelBased model =
          new ModelBased(bands.get(), portraits, calibration, ScannerFields.of(coil));
      return model::reconstruct;
    }
    Portraits used = method == Method.THIRD ? portraits.select(List.of(3)) : portraits;
    Mh3d engine = new Mh3d();
    return (settings, progress) -> engine.reconstruct(used, calibration, coil, settings, progress);
  }
}
