package org.mh3d.base.parallel;

import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.jspecify.annotations.Nullable;

/**
 * The helpers of one calling thread. Waking a thread takes about as long as one of the solver's
 * loops, so a helper stays for a moment after a loop in case another follows.
 */
final class Crew {
  private static final ThreadLocal<@Nullable Crew> OWN = new ThreadLocal<>();
  private static final long STAY_NANOS = 1_000_000;

  /** After this long, a waiting thread lets others have its core, such as the JIT compiler. */
  private static final long BUSY_NANOS = 100_000;

  private final Executor executor;

  /** 1 for each share whose helper has been asked for and has not left. */
  private final AtomicIntegerArray present;

  private volatile @Nullable SharedLoop current;

  private Crew(Executor executor, int shares) {
    this.executor = executor;
    present = new AtomicIntegerArray(shares);
  }

  /** Runs a loop on this thread, with what help the executor gives in time. */
  static void run(SharedLoop loop, Executor executor) {
    Crew crew = OWN.get();
    if (crew == null || !crew.executor.equals(executor) || crew.present.length() < loop.shares()) {
      crew = new Crew(executor, loop.shares());
      OWN.set(crew);
    }
    crew.lead(loop);
  }

  private void lead(SharedLoop loop) {
    current = loop;
    try {
      for (int share = 1; share < loop.shares(); share++) {
        if (present.get(share) == 0 && present.compareAndSet(share, 0, 1)) {
          int home = share;
          executor.execute(() -> help(home));
        }
      }
      loop.work(0);
    } finally {
      current = null;
    }
    loop.finish();
  }

  private void help(int home) {
    for (SharedLoop loop = await(home, null); loop != null; loop = await(home, loop)) {
      if (home < loop.shares()) {
        loop.work(home);
      }
    }
  }

  /** The loop after the last; null once the helper has left. */
  private @Nullable SharedLoop await(int home, @Nullable SharedLoop last) {
    long start = System.nanoTime();
    while (System.nanoTime() - start < STAY_NANOS) {
      SharedLoop loop = current;
      if (loop != null && !loop.equals(last)) {
        return loop;
      }
      pause(start);
    }
    present.set(home, 0);
    // A loop that began just now may have counted on this helper.
    SharedLoop late = current;
    return late != null && !late.equals(last) && present.compareAndSet(home, 0, 1) ? late : null;
  }

  /** One turn of a wait that began at a reading of {@link System#nanoTime}. */
  @SuppressWarnings("ThreadPriorityCheck") // Only speed depends on the scheduler here.
  static void pause(long since) {
    if (System.nanoTime() - since < BUSY_NANOS) {
      Thread.onSpinWait();
    } else {
      Thread.yield();
    }
  }
}
