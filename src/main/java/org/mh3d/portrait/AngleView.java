package org.mh3d.portrait;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.mh3d.base.Planes;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Coverage;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Turn;

/**
 * What a field-free line saw at one angle.
 *
 * @param portraits those of a plain projection scan, in the magnet's frame and with the {@link
 *     Scanner#unturned() unturned} scanner. They share their pixels with the whole scan's.
 */
public record AngleView(Turn turn, Portraits portraits) {
  /**
   * One for each angle that has a portrait. All have the same channels in the same order; one that
   * an angle lacks is missing (NaN) throughout.
   */
  public static List<AngleView> each(Portraits all) {
    Scanner scanner = all.scanner();
    Map<Channel, Portrait> usual = new LinkedHashMap<>();
    Map<Turn, Map<Channel, Portrait>> byTurn = new LinkedHashMap<>();
    for (Portrait portrait : all.channels()) {
      Channel channel = scanner.unturned(portrait.channel());
      Portrait unturned = portrait.as(channel);
      usual.putIfAbsent(channel, unturned);
      byTurn
          .computeIfAbsent(
              scanner.passes().get(portrait.channel().pass()).turn(), turn -> new HashMap<>())
          .put(channel, unturned);
    }
    List<AngleView> projections = new ArrayList<>();
    byTurn.forEach(
        (turn, own) -> {
          List<Portrait> channels = new ArrayList<>();
          usual.forEach(
              (channel, model) ->
                  channels.add(
                      Objects.requireNonNullElseGet(
                          own.get(channel), () -> model.map(part -> part.times(Double.NaN)))));
          projections.add(new AngleView(turn, all.withChannels(scanner.unturned(), channels)));
        });
    return projections;
  }

  /** The whole scan of these projections, which have one grid. */
  public static Portraits joined(List<AngleView> projections) {
    Portraits first = projections.get(0).portraits;
    int drives = first.scanner().driveCount();
    List<Portrait> channels = new ArrayList<>();
    for (int angle = 0; angle < projections.size(); angle++) {
      for (Portrait portrait : projections.get(angle).portraits.channels()) {
        Channel own = portrait.channel();
        channels.add(
            portrait.as(new Channel(angle * drives + own.pass(), own.receiver(), own.harmonic())));
      }
    }
    return first.withChannels(
        first.scanner().turnedTo(projections.stream().map(AngleView::turn).toList()), channels);
  }

  /**
   * The projection that shows the most of a small sample, which is one that has it well within the
   * field of view. Any other scanner's portraits stay as they are.
   */
  public static Portraits clearest(Portraits all) {
    return all.scanner().firstPass().turn().equals(Turn.NONE) && !all.scanner().isTurning()
        ? all
        : each(all).stream()
            .max(Comparator.comparingDouble(AngleView::logEnergy))
            .orElseThrow()
            .portraits;
  }

  /** Summed over the channels as logarithms, so that no strong drive makes up for a missing one. */
  private double logEnergy() {
    double sum = 0;
    for (Portrait portrait : portraits.channels()) {
      Planes quadrature = portrait.quadrature();
      sum +=
          Math.log(
              Math.hypot(
                  portrait.inPhase().withoutGaps().norm(),
                  quadrature == null ? 0 : quadrature.withoutGaps().norm()));
    }
    return sum;
  }

  /** A warning where the angles of these portraits do not make a sound 3D image. */
  public static Optional<String> coverage(Portraits all) {
    Scanner scanner = all.scanner();
    if (scanner.isTurning()) {
      return Coverage.warning(
          all.name(),
          each(all).stream().map(AngleView::turn).toList(),
          all.grid().spanMm(scanner.acrossAxis()));
    }
    return Optional.of(scanner.firstPass().turn())
        .filter(turn -> turn.degrees() != 0)
        .map(
            turn ->
                "%s is one projection, with the magnet turned by %s about %s. Its image is in the magnet's frame."
                    .formatted(all.name(), turn.label(), turn.bore()));
  }
}
