package org.mh3d.command.batch;

import ij.ImagePlus;
import ij.gui.Roi;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.BadInputException;
import org.mh3d.base.CancelledException;
import org.mh3d.base.Progress;
import org.mh3d.command.support.Door;
import org.mh3d.io.AtomicOutput;

/** The way through a list of jobs: past every failure, with the summary kept up to date. */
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
    // Ctrl+C ends a command line with no exception. ImageJ has no window left to tell by then.
    Thread farewell = new Thread(() -> door.text(results.standing()));
    if (!door.showsImages()) {
      Runtime.getRuntime().addShutdownHook(farewell);
    }
    Optional<RuntimeException> ourFault;
    try {
      ourFault = tryEach(jobs, step, results, door);
      results.save();
      sources.write(jobs, results, door);
    } catch (CancelledException e) {
      // An interrupted thread cannot write to a file's channel.
      boolean interrupted = Thread.interrupted();
      results.save();
      door.text(results.standing());
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
      throw e;
    } finally {
      forget(farewell);
    }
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

  private static void forget(Thread hook) {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException e) {
      // The process is ending, and the hook is running.
    }
  }

  /** Goes on past every failure, and gives the last one that was our own fault. */
  private static Optional<RuntimeException> tryEach(
      List<Job> jobs, Step step, BatchSummary results, Door door) {
    Optional<RuntimeException> ourFault = Optional.empty();
    for (int i = 0; i < jobs.size(); i++) {
      Job job = jobs.get(i);
      String count = (i + 1) + "/" + jobs.size() + " ";
      try {
        door.text(
            count + job.scan() + ": " + step.take(job, results, new WithinBatch(door, count)));
      } catch (CancelledException e) {
        throw e;
      } catch (RuntimeException | OutOfMemoryError e) {
        if (Thread.currentThread().isInterrupted()) {
          throw new CancelledException("Interrupted");
        }
        String message = String.valueOf(e.getMessage());
        if (e instanceof OutOfMemoryError) {
          message = "It is too large for the memory limit; give Java more.";
        } else if (e instanceof RuntimeException fault && !(e instanceof BadInputException)) {
          message = "A fault in MH3D: " + e;
          ourFault = Optional.of(fault);
        }
        results.addFailure(job.scan(), message);
        door.text(count + job.scan() + ": failed. " + message);
      }
    }
    return ourFault;
  }

  /** The user's door, with each stage and warning marked by the scan's number. */
  private record WithinBatch(Door outer, String count) implements Door {
    @Override
    public Progress progress() {
      Progress shown = outer.progress();
      return (stage, fraction) -> shown.report(count + stage, fraction);
    }

    @Override
    public boolean showsImages() {
      return outer.showsImages();
    }

    @Override
    public void text(String text) {
      outer.text(text);
    }

    @Override
    public void warn(String warning) {
      outer.warn(count + warning);
    }

    @Override
    public ImagePlus openImage(String name) {
      return outer.openImage(name);
    }

    @Override
    public List<Roi> regions() {
      return outer.regions();
    }
  }
}
