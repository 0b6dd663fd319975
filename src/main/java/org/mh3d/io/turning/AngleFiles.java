package org.mh3d.io.turning;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.io.Frames;
import org.mh3d.io.ScanFile;
import org.mh3d.io.ScanOptions;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Signal;

/**
 * One recording that is saved as several files: one for each angle, or for each angle and drive.
 */
public final class AngleFiles implements ScanFile {
  private final List<ScanFile> files;
  private final Scan scan;

  private AngleFiles(String name, List<ScanFile> files, ScanOptions options) {
    this.files = files;
    for (ScanFile file : files) {
      if (file.frameCount() != frameCount()) {
        throw JoinedScan.differ(file.scan(), files.get(0).scan(), "number of frames");
      }
    }
    scan = new JoinedScan(name, files.stream().map(ScanFile::scan).toList(), options).scan();
  }

  /** Opens each file with a reader of single ones. */
  public static ScanFile open(
      String name,
      List<Path> paths,
      ScanOptions options,
      BiFunction<Path, ScanOptions, ScanFile> reader) {
    if (paths.size() > TurnedScan.MOST_ANGLES) {
      throw new BadInputException(
          "%s names %s files, and the limit is %s."
              .formatted(name, paths.size(), TurnedScan.MOST_ANGLES));
    }
    // With a bore, a gradient at 90° is seen as turned even where a drive seems to lie along it.
    ScanOptions each = options.withTurns(options.bore().or(() -> Optional.of(Axis.Z)), List.of());
    List<ScanFile> files = new ArrayList<>();
    try {
      paths.forEach(path -> files.add(reader.apply(path, each)));
      return new AngleFiles(name, files, options);
    } catch (RuntimeException e) {
      files.forEach(ScanFile::close);
      throw e;
    }
  }

  @Override
  public Scan scan() {
    return scan;
  }

  @Override
  public Scan scan(Frames frames) {
    return scan.withSignal(joined(files.stream().map(file -> file.scan(frames).signal()).toList()));
  }

  private Signal joined(List<Signal> signals) {
    return JoinedSignal.of(files.stream().map(ScanFile::scan).toList(), signals);
  }

  @Override
  public int frameCount() {
    return files.get(0).frameCount();
  }

  /** With each file's first angle, since a wrong order would give a wrong image. */
  @Override
  public String describe() {
    List<String> places = new ArrayList<>();
    int start = 0;
    for (ScanFile file : files) {
      int period = start;
      DriveRun run =
          scan.trajectory().runs().stream()
              .filter(later -> later.endPeriod() > period)
              .findFirst()
              .orElseThrow();
      places.add(
          new File(file.scan().name()).getName()
              + " at "
              + scan.scanner().passes().get(run.pass()).turn().label());
      start += file.scan().trajectory().periods();
    }
    return files.size()
        + " files: "
        + String.join(", ", places)
        + "; the first is "
        + files.get(0).describe();
  }

  @Override
  public Optional<Signal> digitised() {
    return joinedIfAlike(ScanFile::digitised);
  }

  @Override
  public Optional<Signal> digitised(Frames frames) {
    return joinedIfAlike(file -> file.digitised(frames));
  }

  private Optional<Signal> joinedIfAlike(Function<ScanFile, Optional<Signal>> part) {
    List<Signal> signals = files.stream().map(part).flatMap(Optional::stream).toList();
    boolean alike =
        signals.size() == files.size()
            && signals.stream().map(Signal::samplesPerPeriod).distinct().count() == 1;
    return alike ? Optional.of(joined(signals)) : Optional.empty();
  }

  @Override
  public void close() {
    files.forEach(ScanFile::close);
  }
}
