package org.mh3d.command.batch;

import java.util.List;
import java.util.Optional;
import org.mh3d.base.BadInputException;
import org.mh3d.command.support.Door;
import org.mh3d.io.AtomicOutput;

/** A batch's way through its jobs, with the summary kept up to date. */
public final class Batch {
  /** The work on one scan. */
  @FunctionalInterface
  public interface Step {
    /** Enters its result in the summary, and says in a few words what was done. */
    String take(Job job, BatchSummary results, Door door);
  }

  private Batch() {}

  /** Throws, once all have been tried, if any job failed. */
  public static void run(
      List<Job> jobs, Step step, AtomicOutput table, BatchSources sources, Door door) {
    BatchSummary results = new BatchSummary(table, jobs.stream().map(Job::scan).toList());
    sources.clear();
    Attempts<Job> attempts =
        new Attempts<>(
            job -> job.scan().toString(),
            (job, within) -> step.take(job, results, within),
            (job, message) -> results.addFailure(job.scan(), message));
    Optional<RuntimeException> ourFault =
        Attempts.stoppable(
            () -> {
              Optional<RuntimeException> fault = attempts.tryEach(jobs, door);
              results.save();
              sources.write(jobs, results, door);
              return fault;
            },
            results::save,
            results::standing,
            door);
    if (door.showsImages()) {
      door.table(results.table());
    }
    door.text("Summary: " + table.path());
    if (ourFault.isPresent()) {
      throw ourFault.get();
    }
    if (!results.failed().isEmpty()) {
      throw new BadInputException(
          results.failed().size()
              + " of "
              + jobs.size()
              + " scans failed, the first being "
              + results.failed().get(0)
              + ". "
              + table.path()
              + " gives each cause; mend them and run the batch again.");
    }
  }
}
