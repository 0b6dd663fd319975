package org.mh3d.command.batch;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.mh3d.base.BadInputException;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.Table;
import org.mh3d.io.AtomicOutput;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.report.Findings;
import org.mh3d.report.Report;
import org.mh3d.report.SourceTable;

/** The table of all sources in all scans, and the report. Both are made from the saved images. */
public record BatchSources(Path folder, AtomicOutput table, Optional<AtomicOutput> report) {
  static final String NAME = "batch-sources";

  /** The name of the table of one shard. */
  public static String nameFor(Shard shard) {
    return BatchSummary.nameFor(shard).replace(BatchSummary.NAME, NAME);
  }

  /** Empties those of an earlier run, so that a batch that is stopped leaves no stale amounts. */
  void clear() {
    save(new SourceTable(), new Report().addFailure("The batch", "it has not run to its end."));
  }

  void write(List<Job> jobs, BatchSummary results, Door door) {
    SourceTable sources = new SourceTable();
    Report page = new Report();
    for (int i = 0; i < jobs.size(); i++) {
      door.progress().report("Measuring", i / (double) jobs.size());
      Job job = jobs.get(i);
      String name = folder.relativize(job.image()).toString();
      Optional<String> failure = results.failure(job.scan());
      if (failure.isPresent()) {
        page.addFailure(String.valueOf(job.scan().getFileName()), failure.get());
        continue;
      }
      try {
        CheckedIron image =
            CheckedIron.read(door.openImage(job.image().toAbsolutePath().toString()));
        image.warnings().forEach(door::warn);
        Findings findings = Findings.found(image, OptionalDouble.empty());
        sources.add(name, findings);
        report.ifPresent(wanted -> page.add(name, findings));
      } catch (BadInputException e) {
        door.warn(name + " is missing from " + table.path() + ". " + e.getMessage());
        page.addFailure(name, String.valueOf(e.getMessage()));
      }
    }
    save(sources, page);
    door.text("Sources: " + table.path());
    report.ifPresent(file -> door.text("Report: " + file.path()));
  }

  private void save(SourceTable sources, Report page) {
    table.write(Table.of(sources).csv(SourceTable.KIND, SourceTable.VERSION)::writeTo);
    report.ifPresent(file -> file.write(page::writeTo));
  }
}
