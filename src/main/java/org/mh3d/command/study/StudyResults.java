package org.mh3d.command.study;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mh3d.base.BadInputException;
import org.mh3d.command.batch.BatchSummary;
import org.mh3d.command.batch.Shard;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.Table;
import org.mh3d.io.AtomicOutput;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.table.StudyRow;
import org.mh3d.report.study.GroupMean;
import org.mh3d.report.study.OrganTable;
import org.mh3d.report.study.StudyReport;
import org.mh3d.report.study.Visit;

/** What a study has found so far, and the files that tell of it. */
public final class StudyResults {
  public static final String SUMMARY = "study-summary";
  private static final int SUMMARY_VERSION = 1;
  private static final List<String> SUMMARY_COLUMNS =
      List.of("line", "animal", "group", "day", "status", "image", "message");

  /** The files of one run. All are checked before any is written. */
  public record Outputs(
      Path folder,
      AtomicOutput summary,
      AtomicOutput organs,
      AtomicOutput groups,
      AtomicOutput report) {}

  private final Outputs files;
  private final String title;
  private final List<String> carried;
  private final Map<Long, List<?>> statuses = new LinkedHashMap<>();
  private final List<Visit> visits = new ArrayList<>();
  private final List<String> failures = new ArrayList<>();
  private volatile String standing = "";

  /** Empties an earlier run's files, so that a study that is stopped leaves no stale amounts. */
  public StudyResults(
      Outputs files, String title, List<StudyRow> rows, List<String> carried, Door door) {
    this.files = files;
    this.title = title;
    this.carried = carried;
    rows.forEach(row -> note(row, "pending", "", ""));
    saveSummary();
    save(List.of("The study has not run to its end."), door);
  }

  public void add(Visit visit, String status) {
    visits.add(visit);
    note(
        visit.row(),
        status,
        visit.image().nameIn(files.folder),
        String.join(" ", visit.image().warnings()));
    saveSummary();
  }

  public void addFailure(StudyRow row, String message) {
    failures.add(row.name() + ": " + message);
    note(row, "failed", "", message);
  }

  private void note(StudyRow row, String status, String image, String message) {
    statuses.put(
        row.line(),
        List.of(row.line(), row.animal(), row.group(), row.day(), status, image, message));
  }

  public void saveSummary() {
    Table table = new Table(SUMMARY, SUMMARY_COLUMNS, List.copyOf(statuses.values()));
    files.summary.write(table.csv(SUMMARY, SUMMARY_VERSION)::writeTo);
    standing =
        "Stopped with %s of %s rows finished and %s failed; %s lists them. Run the study again to go on."
            .formatted(visits.size(), statuses.size(), failures.size(), files.summary.path());
  }

  /** What the saved summary says, for a user who stops the study. Any thread may ask. */
  public String standing() {
    return standing;
  }

  /** Writes all the files, and says where they are. */
  public void finish(Door door) {
    saveSummary();
    Table organs = save(failures.stream().map(failure -> "Failed: " + failure).toList(), door);
    if (door.showsImages()) {
      door.table(organs);
    }
    door.text(
        "Amounts: %s\nGroup means: %s\nReport: %s"
            .formatted(files.organs.path(), files.groups.path(), files.report.path()));
  }

  /** Throws if a row has failed. */
  public void requireAll() {
    if (!failures.isEmpty()) {
      throw new BadInputException(
          "%s of %s rows failed, the first being %s %s gives each cause; mend them and run the study again."
              .formatted(failures.size(), statuses.size(), failures.get(0), files.summary.path()));
    }
  }

  private Table save(List<String> missing, Door door) {
    OrganTable organs = new OrganTable(visits, carried);
    Table amounts = new Table("MH3D Study", organs.columns(), organs.rows(files.folder));
    files.organs.write(amounts.csv(OrganTable.KIND, OrganTable.VERSION)::writeTo);
    Table means =
        new Table(
            GroupMean.KIND,
            GroupMean.COLUMNS,
            GroupMean.of(organs.visits()).stream().map(GroupMean::cells).toList());
    files.groups.write(means.csv(GroupMean.KIND, GroupMean.VERSION)::writeTo);
    StudyReport report = new StudyReport(title, organs.visits(), missing);
    files.report.write(
        file ->
            report.writeTo(
                file,
                image ->
                    CheckedIron.read(door.openImage(image.toAbsolutePath().toString())).image(),
                door.progress()));
    return amounts;
  }

  /** Renames the files of runs with other shards, if they tell of an image that is replaced. */
  public void setAsideOthers(Path image, Shard shard, Door door) {
    for (Path moved :
        BatchSummary.setAside(
            files.folder, OrganTable.KIND + "*.csv", files.organs.path(), image, shard)) {
      String suffix =
          String.valueOf(moved.getFileName()).replaceAll("^study-organs|\\.csv\\.outdated$", "");
      for (String name :
          List.of(
              GroupMean.KIND + suffix + ".csv",
              SUMMARY + suffix + ".csv",
              "study" + suffix + ".html")) {
        setAside(files.folder.resolve(name));
      }
      door.warn("An earlier table lists images that are replaced, and is now " + moved + ".");
    }
  }

  private static void setAside(Path file) {
    try {
      if (Files.exists(file)) {
        Files.move(file, Path.of(file + ".outdated"), StandardCopyOption.REPLACE_EXISTING);
      }
    } catch (IOException e) {
      throw new BadInputException(file + " is outdated, and cannot be renamed. Move it away.", e);
    }
  }
}
