package org.mh3d.reconstruction.forward;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.calibration.Calibration;
import org.mh3d.physics.ScannerFields;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.ChannelNoise;
import org.mh3d.reconstruction.ForwardModel;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.solve.Problem;

/** MH3D's forward model: the in-phase portraits, each channel weighed by its noise. */
public record PortraitModel(
    Mesh mesh,
    Calibration calibration,
    Portraits portraits,
    PortraitOperator operator,
    ScannerFields fields,
    ZonedPsfs psfs)
    implements ForwardModel {

  /** With the calibration's PSFs everywhere. */
  public PortraitModel(
      Mesh mesh,
      Calibration calibration,
      Portraits portraits,
      PortraitOperator operator,
      ScannerFields fields) {
    this(mesh, calibration, portraits, operator, fields, operator.nominal());
  }

  public PortraitModel with(Portraits others, ZonedPsfs otherPsfs) {
    return new PortraitModel(mesh, calibration, others, operator, fields, otherPsfs);
  }

  @Override
  public Problem problem() {
    return inPhase().problem(psfs);
  }

  public WhitenedPortraits inPhase() {
    if (portraits.channels().stream()
        .anyMatch(portrait -> Float.isInfinite(portrait.inPhase().largestSize()))) {
      throw new BadInputException(
          portraits.name()
              + " holds infinite values; set them to NaN, which marks them as missing.");
    }
    return new WhitenedPortraits(mesh, operator, portraits, ChannelNoise.of(portraits), false);
  }

  @Override
  public Portraits residuals(Planes iron, Progress progress) {
    return less(operator.operator(psfs).forward(iron));
  }

  /** The in-phase portraits less some stacked ones. */
  Portraits less(Planes signal) {
    Planes modelled = withOffsets(signal);
    int count = portraits.channels().size();
    return portraits.withChannels(
        IntStream.range(0, count)
            .mapToObj(
                c -> {
                  Portrait portrait = portraits.channels().get(c);
                  return new Portrait(
                      portrait.channel(),
                      portrait.inPhase().plus(-1, modelled.part(c, count)),
                      null,
                      portrait.rotationRad(),
                      portrait.noiseVolts());
                })
            .toList());
  }

  /** The model with the offsets that fit best, where those are unknown. */
  private Planes withOffsets(Planes modelled) {
    if (!portraits.hasUnknownLevels()) {
      return modelled;
    }
    Planes data = Planes.stack(portraits.channels().stream().map(Portrait::inPhase).toList());
    return data.plus(-1, new OffsetBlind(portraits, data).forward(data.plus(-1, modelled)));
  }

  @Override
  public boolean posesTheSameAs(ForwardModel other) {
    return other instanceof PortraitModel model
        && model.operator == operator
        && haveSameData(portraits, model.portraits);
  }

  private static boolean haveSameData(Portraits a, Portraits b) {
    return a.removedOffset() == b.removedOffset()
        && IntStream.range(0, a.channels().size())
            .allMatch(
                c ->
                    a.channels().get(c).noiseVolts() == b.channels().get(c).noiseVolts()
                        && Arrays.deepEquals(
                            a.channels().get(c).inPhase().data(),
                            b.channels().get(c).inPhase().data()));
  }
}
