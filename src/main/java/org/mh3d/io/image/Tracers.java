package org.mh3d.io.image;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The names, the colours and the channels of an image's several tracers, counted from 0. */
public final class Tracers {
  /** So many can be parted. */
  public static final int MOST = 4;

  /** Orange, sky blue, purple and green of Okabe and Ito, which colour-blind readers tell apart. */
  private static final int[] COLOURS = {0xe69f00, 0x56b4e9, 0xcc79a7, 0x009e73};

  private Tracers() {}

  /** The record's key for a tracer's name. */
  public static String nameKey(int tracer) {
    return "tracer_" + (tracer + 1) + "_name";
  }

  /** The record's key for all of a tracer's iron; a list in a series. */
  public static String totalKey(int tracer) {
    return "tracer_" + (tracer + 1) + "_iron";
  }

  /** None if the image was made with one calibration. */
  public static List<String> names(ImageRecord record) {
    return IntStream.range(0, MOST)
        .mapToObj(tracer -> record.get(nameKey(tracer)))
        .takeWhile(Optional::isPresent)
        .map(Optional::orElseThrow)
        .toList();
  }

  /** With the number that the table of sources knows it by. */
  public static String title(int tracer, String name) {
    return "Tracer " + (tracer + 1) + " (" + name + ")";
  }

  /** As 0xRRGGBB. */
  public static int colour(int tracer) {
    return COLOURS[tracer];
  }

  /** Takes the image of all the iron, and each tracer's part of its first frame, then the next. */
  public static Hyperstack stack(Hyperstack iron, List<Hyperstack.Layer> parts) {
    return new Hyperstack(
        iron.title() + "-tracers",
        iron.grid(),
        iron.sliceAxis(),
        parts,
        iron.frames(),
        List.of(),
        iron.unit(),
        Look.TRACERS,
        iron.record().with("content", "tracers"));
  }
}
