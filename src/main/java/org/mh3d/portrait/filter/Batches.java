package org.mh3d.portrait.filter;

import java.util.List;
import org.mh3d.base.Progress;
import org.mh3d.base.parallel.Parallel;

/** Runs tasks on all threads, with pauses in which the caller can report and cancel. */
final class Batches {
  private static final int TASKS_PER_THREAD = 8;

  private Batches() {}

  static void run(List<Runnable> tasks, String stage, Progress progress) {
    int size = TASKS_PER_THREAD * Parallel.threads();
    for (int first = 0; first < tasks.size(); first += size) {
      progress.report(stage, first / (double) tasks.size());
      List<Runnable> batch = tasks.subList(first, Math.min(tasks.size(), first + size));
      Parallel.forEach(batch.size(), i -> batch.get(i).run());
    }
  }
}
