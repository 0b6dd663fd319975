package org.mh3d.command.batch;

import ij.ImagePlus;
import ij.gui.Roi;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.mh3d.base.BadInputException;
import org.mh3d.base.CancelledException;
import org.mh3d.base.Progress;
import org.mh3d.command.support.Door;

/**
 * The way through a list of jobs, past every failure.
 *
 * @param name what the log calls a job
 * @param step does one, and says in a few words what was done
 * @param failed hears why one failed
 */
public record Attempts<T>(
    Function<T, String> name, BiFunction<T, Door, String> step, BiConsumer<T, String> failed) {
  /** Gives the last failure that was our own fault. */
  public Optional<RuntimeException> tryEach(List<T> jobs, Door door) {
    Optional<RuntimeException> ourFault = Optional.empty();
    for (int i = 0; i < jobs.size(); i++) {
      T job = jobs.get(i);
      String count = (i + 1) + "/" + jobs.size() + " ";
      try {
        door.text(count + name.apply(job) + ": " + step.apply(job, new WithinBatch(door, count)));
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
        failed.accept(job, message);
        door.text(count + name.apply(job) + ": failed. " + message);
      }
    }
    return ourFault;
  }

  /**
   * Does work that the user may stop, and then saves its summary and says how far it came.
   *
   * @param standing any thread may ask for it
   */
  public static <R> R stoppable(
      Supplier<R> work, Runnable save, Supplier<String> standing, Door door) {
    // Ctrl+C ends a command line with no exception. ImageJ has no window left to tell by then.
    Thread farewell = new Thread(() -> door.text(standing.get()));
    if (!door.showsImages()) {
      Runtime.getRuntime().addShutdownHook(farewell);
    }
    try {
      return work.get();
    } catch (CancelledException e) {
      // An interrupted thread cannot write to a file's channel.
      boolean interrupted = Thread.interrupted();
      save.run();
      door.text(standing.get());
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
      throw e;
    } finally {
      forget(farewell);
    }
  }

  private static void forget(Thread hook) {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException e) {
      // The process is ending, and the hook is running.
    }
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
