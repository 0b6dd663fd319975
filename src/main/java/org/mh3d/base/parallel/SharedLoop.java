package org.mh3d.base.parallel;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A loop whose steps the caller and its helpers claim one by one. The solver's loops last a tenth
 * of a millisecond, so the caller never waits for a helper to start, and spins before it sleeps.
 */
final class SharedLoop {
  private static final ThreadLocal<boolean[]> INSIDE =
      ThreadLocal.withInitial(() -> new boolean[1]);
  private static final long SPIN_NANOS = 500_000;

  /** Counters lie this far apart, and from their array's ends, so that each has a cache line. */
  private static final int SPACING = 32;

  private final int count;
  private final IntConsumer body;
  private final Thread caller = Thread.currentThread();
  private final int shares;
  private final AtomicIntegerArray claimed;
  private final AtomicInteger finished = new AtomicInteger();
  private volatile @Nullable Throwable failure;

  SharedLoop(int count, int shares, IntConsumer body) {
    this.shares = shares;
    claimed = new AtomicIntegerArray((shares + 2) * SPACING);
    this.count = count;
    this.body = body;
  }

  static boolean isInside() {
    return INSIDE.get()[0];
  }

  /** How many threads it is cut for; the first share is the caller's. */
  int shares() {
    return shares;
  }

  /** Waits for the steps that others have claimed, and rethrows what any step threw. */
  void finish() {
    long start = System.nanoTime();
    while (finished.get() < count) {
      if (System.nanoTime() - start < SPIN_NANOS) {
        Crew.pause(start);
      } else {
        LockSupport.park(this);
      }
    }
    if (failure instanceof RuntimeException exception) {
      throw exception;
    }
    if (failure instanceof Error error) {
      throw error;
    }
  }

  /**
   * Takes its own share of the steps first, whose data its core is likely to hold from the last
   * loop.
   */
  void work(int home) {
    boolean[] inside = INSIDE.get();
    inside[0] = true;
    int done = 0;
    for (int turn = 0; turn < shares; turn++) {
      int share = (home + turn) % shares;
      int first = Parallel.startOf(share, shares, count);
      int end = Parallel.startOf(share + 1, shares, count);
      for (int index = first + claim(share); index < end; index = first + claim(share)) {
        step(index);
        done++;
      }
    }
    inside[0] = false;
    if (done > 0 && finished.addAndGet(done) == count && home > 0) {
      LockSupport.unpark(caller);
    }
  }

  private int claim(int share) {
    return claimed.getAndIncrement((share + 1) * SPACING);
  }

  private void step(int index) {
    try {
      if (failure == null) {
        body.accept(index);
      }
    } catch (RuntimeException | Error e) {
      failure = e;
    }
  }
}
