package org.mh3d.portrait;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Turn;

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
    if (scan.chain().backgroundSubtracted() != emptyBore.chain().backgroundSubtracted()) {
      return unsubtracted(scan, emptyBore);
    }
    List<Portrait> background = atAnglesOf(scan, emptyBore.select(scan.harmonics())).channels();
    List<Portrait> differences = new ArrayList<>();
    for (Portrait portrait : scan.channels()) {
      Channel channel = portrait.channel();
      scan.chain()
          .requireConvertible(
              scan.name(),
              emptyBore.chain(),
              emptyBore.name(),
              channel.receiver(),
              channel.harmonic());
      differences.add(
          minus(
              portrait,
              background.stream()
                  .filter(other -> other.channel().equals(channel))
                  .findFirst()
                  .orElseThrow(),
              emptyBore.chain().over(scan.chain(), channel.receiver(), channel.harmonic())));
    }
    return scan.withDisturbances(scan.disturbances().and(emptyBore.disturbances()))
        .withChannels(differences);
  }

  /** An empty bore at one angle serves them all. */
  private static Portraits atAnglesOf(Portraits scan, Portraits emptyBore) {
    List<AngleView> recorded = AngleView.each(emptyBore);
    List<AngleView> matching = new ArrayList<>();
    for (Turn turn : scan.scanner().turns()) {
      AngleView same =
          recorded.stream()
              .filter(empty -> recorded.size() == 1 || empty.turn().isAt(turn.degrees()))
              .findFirst()
              .orElseThrow(
                  () ->
                      new BadInputException(
                          "The background %s lacks the angle %s of %s. Scan the empty bore at the same angles, or at one alone."
                              .formatted(emptyBore.name(), turn.label(), scan.name())));
      matching.add(new AngleView(turn, same.portraits()));
    }
    return AngleView.joined(matching);
  }

  /** Where only one of the two has had a background taken away. */
  private static Portraits unsubtracted(Portraits scan, Portraits emptyBore) {
    if (emptyBore.chain().backgroundSubtracted()) {
      throw new BadInputException(
          emptyBore.name()
              + " is already corrected for its own background, so nothing of the empty bore is left in it. Give the empty bore as it was recorded.");
    }
    List<String> warnings = new ArrayList<>(scan.warnings());
    warnings.add(
        scan.name()
            + " is already corrected for its background, so "
            + emptyBore.name()
            + " is not subtracted too.");
    return new Portraits(
        scan.name(),
        scan.scanner(),
        scan.chain(),
        scan.grid(),
        scan.channels(),
        scan.ironUg(),
        warnings,
        scan.removedOffset(),
        scan.disturbances());
  }

  private static String describe(double[] positions) {
    return positions.length
        + " positions from "
        + Numbers.brief(positions[0])
        + " to "
        + Numbers.brief(positions[positions.length - 1])
        + " mm";
  }

  /** The excess is the background's receive chain over the portrait's. */
  private static Portrait minus(Portrait portrait, Portrait background, Complex excess) {
    Portrait turned = background.rotatedTo(portrait.rotationRad() + excess.getArgument());
    double share = -1 / excess.abs();
    Planes quadrature = portrait.quadrature();
    Planes backgroundQuadrature = turned.quadrature();
    return new Portrait(
        portrait.channel(),
        portrait.inPhase().plus(share, turned.inPhase()),
        quadrature == null || backgroundQuadrature == null
            ? null
            : quadrature.plus(share, backgroundQuadrature),
        portrait.rotationRad(),
        Math.hypot(portrait.noiseVolts(), share * background.noiseVolts()));
  }
}
