package org.mh3d.portrait;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.scan.ReceiveChain;
import org.mh3d.scan.Scanner;

/**
 * A scan in the portrait domain.
 *
 * @param name what messages call them
 * @param ironUg the iron in the sample, where the scan says
 * @param warnings what the user should hear of the scan and its gridding
 * @param removedOffset what was estimated and taken from each slab, so that a fit must not rely on
 *     it
 */
public record Portraits(
    String name,
    Scanner scanner,
    ReceiveChain chain,
    PortraitGrid grid,
    List<Portrait> channels,
    OptionalDouble ironUg,
    List<String> warnings,
    PortraitSettings.Offset removedOffset,
    Disturbances disturbances) {
  public Portraits {
    channels = List.copyOf(channels);
    warnings = List.copyOf(warnings);
    if (channels.isEmpty()) {
      throw new BadInputException(
          name + " has no harmonic left; keep at least one in-phase channel.");
    }
  }

  /** Portraits of an undisturbed recording. */
  public Portraits(
      String name,
      Scanner scanner,
      ReceiveChain chain,
      PortraitGrid grid,
      List<Portrait> channels,
      OptionalDouble ironUg,
      List<String> warnings,
      PortraitSettings.Offset removedOffset) {
    this(name, scanner, chain, grid, channels, ironUg, warnings, removedOffset, Disturbances.NONE);
  }

  /** Portraits from which no offset was taken. */
  public Portraits(
      String name,
      Scanner scanner,
      ReceiveChain chain,
      PortraitGrid grid,
      List<Portrait> channels,
      OptionalDouble ironUg,
      List<String> warnings) {
    this(name, scanner, chain, grid, channels, ironUg, warnings, PortraitSettings.Offset.NONE);
  }

  public List<Integer> harmonics() {
    return channels.stream()
        .map(portrait -> portrait.channel().harmonic())
        .distinct()
        .sorted()
        .toList();
  }

  public Portraits withChannels(List<Portrait> others) {
    return new Portraits(
        name, scanner, chain, grid, others, ironUg, warnings, removedOffset, disturbances);
  }

  public Portraits withWarning(String warning) {
    List<String> all = Stream.concat(warnings.stream(), Stream.of(warning)).toList();
    return new Portraits(
        name, scanner, chain, grid, channels, ironUg, all, removedOffset, disturbances);
  }

  public Portraits withScanner(Scanner other) {
    return withChannels(other, channels);
  }

  public Portraits withDisturbances(Disturbances others) {
    return new Portraits(
        name, scanner, chain, grid, channels, ironUg, warnings, removedOffset, others);
  }

  /** Whether slabs or lines have unknown levels, to which a fit must be blind. */
  public boolean hasUnknownLevels() {
    return removedOffset != PortraitSettings.Offset.NONE || disturbances.wanderAxis().isPresent();
  }

  /** Only these harmonics, all of which must be there. */
  public Portraits select(List<Integer> wanted) {
    if (!harmonics().containsAll(wanted)) {
      throw new BadInputException(
          name + " holds harmonics " + harmonics() + "; asked for " + wanted + ".");
    }
    return withChannels(
        channels.stream()
            .filter(portrait -> wanted.contains(portrait.channel().harmonic()))
            .toList());
  }

  /** Only the pixels that the sweeps enclose. */
  public Portraits withoutRim() {
    int[] from = Axis.ALL.stream().mapToInt(grid::rimPixels).toArray();
    return cropped(
        from,
        Axis.ALL.stream().mapToInt(axis -> grid.along(axis).length - from[axis.index()]).toArray());
  }

  /** The pixels from one (x, y, z) index up to, but without, another. */
  public Portraits cropped(int[] from, int[] to) {
    PortraitGrid inner =
        new PortraitGrid(
            Arrays.copyOfRange(grid.x(), from[0], to[0]),
            Arrays.copyOfRange(grid.y(), from[1], to[1]),
            Arrays.copyOfRange(grid.z(), from[2], to[2]),
            grid.slabAxis());
    List<Portrait> parts =
        channels.stream()
            .map(portrait -> portrait.map(part -> part.crop(from, inner.shape())))
            .toList();
    return new Portraits(
        name, scanner, chain, inner, parts, ironUg, warnings, removedOffset, disturbances);
  }

  Portraits on(PortraitGrid other, List<Portrait> others) {
    return new Portraits(
        name, scanner, chain, other, others, ironUg, warnings, removedOffset, disturbances);
  }

  /** The same grid and origin, with the channels of another scanner's passes. */
  Portraits withChannels(Scanner other, List<Portrait> others) {
    return new Portraits(
        name, other, chain, grid, others, ironUg, warnings, removedOffset, disturbances);
  }
}
