package org.mh3d.portrait;

import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.scan.Scan;

/** From a scan to its harmonic portraits. */
public final class PortraitBuilder {
  /** Scans gridded from one trajectory agree to rounding; with jitter, to this share of a pixel. */
  private static final double SAME_PIXEL = 0.5;

  private PortraitBuilder() {}

  public static Portraits build(Scan scan, PortraitSettings settings, Progress progress) {
    FilteredScan bands = FilteredScan.of(scan, settings, progress);
    Portraits portraits = bands.gridded(progress);
    return HarmonicChoice.isSingleSlab(scan.scanner(), portraits.grid())
            && settings.harmonics().isEmpty()
        ? portraits.select(HarmonicChoice.aboveNoise(bands))
        : portraits;
  }

  /** Takes away the portraits of an empty bore, scanned in the same way. */
  public static Portraits subtract(Portraits scan, Portraits emptyBore) {
    scan.scanner().requireSameAs(scan.name(), emptyBore.scanner(), emptyBore.name());
    for (Axis axis : Axis.ALL) {
      double[] mine = scan.grid().along(axis);
      double[] theirs = emptyBore.grid().along(axis);
      double allowed = SAME_PIXEL * scan.grid().meanStepMm(axis);
      if (mine.length != theirs.length
          || (mine.length > 1
              && IntStream.range(0, mine.length)
                  .anyMatch(i -> Math.abs(mine[i] - theirs[i]) > allowed))) {
        throw new BadInputException(
            scan.name()
                + " has "
                + describe(mine)
                + " along "
                + axis
                + ", but the background "
                + emptyBore.name()
                + " has "
                + describe(theirs)
                + ". Scan the empty bore with the same trajectory.");
      }
    }
    List<Portrait> background = emptyBore.select(scan.harmonics()).channels();
    return scan.withChannels(
        scan.channels().stream()
            .map(
                portrait ->
                    minus(
                        portrait,
                        background.stream()
                            .filter(other -> other.channel().equals(portrait.channel()))
                            .findFirst()
                            .orElseThrow()))
            .toList());
  }

  private static String describe(double[] positions) {
    return positions.length
        + " positions from "
        + Numbers.brief(positions[0])
        + " to "
        + Numbers.brief(positions[positions.length - 1])
        + " mm";
  }

  private static Portrait minus(Portrait portrait, Portrait background) {
    Portrait turned = background.rotatedTo(portrait.rotationRad());
    Planes quadrature = portrait.quadrature();
    Planes backgroundQuadrature = turned.quadrature();
    return new Portrait(
        portrait.channel(),
        portrait.inPhase().plus(-1, turned.inPhase()),
        quadrature == null || backgroundQuadrature == null
            ? null
            : quadrature.plus(-1, backgroundQuadrature),
        portrait.rotationRad(),
        Math.hypot(portrait.noiseVolts(), background.noiseVolts()));
  }
}
