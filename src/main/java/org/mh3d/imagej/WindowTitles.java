package org.mh3d.imagej;

import ij.ImagePlus;
import ij.WindowManager;
import ij.io.FileInfo;
import ij.macro.Interpreter;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.mh3d.io.image.FusedView;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.ImageRecord;

/**
 * A macro finds its images by their titles. So its results get those that they would get with no
 * window open, and what an earlier run, or an earlier turn of a loop, has left gives way.
 */
final class WindowTitles {
  private static final String PROPERTY = "mh3d.origin";

  /**
   * Where a window came from.
   *
   * @param wanted the title that it asked for
   * @param run the macro's interpreter, or else the thread
   * @param line stands for the place in the macro or the script
   */
  private record Origin(String wanted, String given, WeakReference<Object> run, int line) {
    boolean isOfThisRun() {
      return thisRun().equals(run.get());
    }
  }

  private WindowTitles() {}

  /** Gives an image that is about to be shown a title of its own. */
  static void give(ImagePlus image) {
    String wanted = image.getTitle();
    int line = thisLine();
    if (Failure.isScripted()) {
      open().filter(other -> isInTheWay(other, wanted, line)).forEachOrdered(WindowTitles::retire);
    }
    image.setTitle(WindowManager.makeUniqueName(wanted));
    image.setProperty(
        PROPERTY, new Origin(wanted, image.getTitle(), new WeakReference<>(thisRun()), line));
  }

  private static boolean isInTheWay(ImagePlus other, String wanted, int line) {
    return origin(other)
        .filter(from -> from.wanted.equals(wanted) && from.given.equals(other.getTitle()))
        .filter(from -> !from.isOfThisRun() || from.line == line)
        .isPresent();
  }

  private static void retire(ImagePlus image) {
    List<String> taken = List.of(WindowManager.getImageTitles());
    String title = "earlier " + image.getTitle();
    for (int number = 2; taken.contains(title); number++) {
      title = "earlier (" + number + ") " + image.getTitle();
    }
    image.setTitle(title);
  }

  /** A warning if a macro takes an image although it has a newer one that it may well mean. */
  static Optional<String> doubt(ImagePlus taken) {
    // ImageJ counts its images downwards. One that was read from a file just now is the newest.
    return open()
        .filter(newer -> Failure.isScripted() && newer.getID() < taken.getID())
        .filter(newer -> supersedes(newer, taken) || isNamesake(newer, taken))
        .findFirst()
        .map(
            newer ->
                "The macro takes %s, although %s is newer. If it means that one, select it and leave out its title, or close the other first."
                    .formatted(taken.getTitle(), newer.getTitle()));
  }

  private static boolean supersedes(ImagePlus newer, ImagePlus taken) {
    Optional<Origin> fresh = origin(newer).filter(Origin::isOfThisRun);
    Optional<Origin> old = origin(taken);
    return fresh.isPresent()
        && old.isPresent()
        && (old.get().isOfThisRun()
            ? old.get().wanted.equals(fresh.get().wanted)
            : kind(newer).equals(kind(taken)));
  }

  private static List<Object> kind(ImagePlus image) {
    ImageRecord record = ImagePluses.record(image);
    return List.of(
        record.get("content"), record.get(FusedView.MOTION_KEY).isPresent(), image.getBitDepth());
  }

  /** ImageJ's own Open calls the second of two files with one name "ct-1.tif". */
  private static boolean isNamesake(ImagePlus newer, ImagePlus taken) {
    FileInfo one = newer.getOriginalFileInfo();
    FileInfo other = taken.getOriginalFileInfo();
    return one != null
        && other != null
        && Objects.equals(one.fileName, other.fileName)
        && !Objects.equals(one.directory, other.directory);
  }

  private static Stream<ImagePlus> open() {
    return Arrays.stream(Objects.requireNonNullElse(WindowManager.getIDList(), new int[0]))
        .sorted()
        .mapToObj(WindowManager::getImage)
        .filter(Objects::nonNull);
  }

  private static Optional<Origin> origin(ImagePlus image) {
    return image.getProperty(PROPERTY) instanceof Origin origin
        ? Optional.of(origin)
        : Optional.empty();
  }

  private static Optional<Interpreter> macro() {
    return Optional.ofNullable(Interpreter.getInstance()).filter(any -> Failure.isInMacro());
  }

  private static Object thisRun() {
    return macro().map(Object.class::cast).orElse(Thread.currentThread());
  }

  private static int thisLine() {
    return macro()
        .map(Interpreter::getLineNumber)
        .orElseGet(() -> Arrays.hashCode(new Throwable().getStackTrace()));
  }
}
