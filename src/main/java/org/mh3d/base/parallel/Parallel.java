package org.mh3d.base.parallel;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import net.imglib2.parallel.Parallelization;
import net.imglib2.parallel.TaskExecutor;

/** Loops on the threads that the caller chose through ImgLib2's {@link Parallelization}. */
public final class Parallel {
  private Parallel() {}

  /** Runs the work with so many threads. */
  public static <T> T withThreads(int threads, Supplier<T> work) {
    // ImgLib2 wraps what a Callable throws, and lets a Runnable's exceptions through as they are.
    List<T> result = new ArrayList<>();
    Runnable task = () -> result.add(work.get());
    Parallelization.runWithNumThreads(threads, task);
    return result.get(0);
  }

  public static int threads() {
    return Parallelization.getTaskExecutor().getParallelism();
  }

  /**
   * Runs the body for 0 to {@code count - 1}, in any order, and rethrows what it throws. A loop
   * inside another runs on its own thread alone.
   */
  public static void forEach(int count, IntConsumer body) {
    if (count > 1 && !SharedLoop.isInside()) {
      TaskExecutor executor = Parallelization.getTaskExecutor();
      int helpers = Math.min(count, executor.getParallelism()) - 1;
      Crew.run(new SharedLoop(count, helpers + 1, body), executor.getExecutorService());
      return;
    }
    for (int index = 0; index < count; index++) {
      body.accept(index);
    }
  }

  /** Adds the terms in the order of their indices, so the sum does not depend on the threads. */
  public static double sum(int count, IntToDoubleFunction term) {
    double[] terms = new double[count];
    forEach(count, index -> terms[index] = term.applyAsDouble(index));
    double sum = 0;
    for (double value : terms) {
      sum += value;
    }
    return sum;
  }

  /**
   * Into how many pieces to cut some work, so that none is larger than wanted and all threads get
   * as many.
   */
  public static int pieces(int size, int wanted) {
    int pieces = (size + wanted - 1) / wanted;
    int threads = threads();
    return size < wanted / 8 ? pieces : Math.min(size, (pieces + threads - 1) / threads * threads);
  }

  /** Where one of some even pieces of {@code size} things starts, and the one before it ends. */
  public static int startOf(int piece, int pieces, int size) {
    return (int) ((long) size * piece / pieces);
  }
}
