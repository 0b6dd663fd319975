package org.mh3d.base;

import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A loop whose steps the caller and its helpers claim one by one. The solver's loops last a tenth
 * of a millisecond, so the caller never waits for a helper to start, and spins before it sleeps.
 */
final class SharedLoop implements Runnable {
  private static final ThreadLocal<boolean[]> INSIDE =
      ThreadLocal.withInitial(() -> new boolean[1]);
  private static final long SPIN_NANOS = 200_000;

  private final int count;
  private final IntConsumer body;
  private final Thread caller = Thread.currentThread();
  private final AtomicInteger claimed = new AtomicInteger();
  private final AtomicInteger finished = new AtomicInteger();
  private volatile @Nullable Throwable failure;

  SharedLoop(int count, IntConsumer body) {
    this.count = count;
    this.body = body;
  }

  static boolean isInside() {
    return INSIDE.get()[0];
  }

  void runWith(Executor executor, int helpers) {
    for (int i = 0; i < helpers; i++) {
      executor.execute(this);
    }
    run();
    long start = System.nanoTime();
    while (finished.get() < count) {
      if (System.nanoTime() - start < SPIN_NANOS) {
        Thread.onSpinWait();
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

  @Override
  public void run() {
    boolean[] inside = INSIDE.get();
    inside[0] = true;
    for (int index = claimed.getAndIncrement(); index < count; index = claimed.getAndIncrement()) {
      try {
        if (failure == null) {
          body.accept(index);
        }
      } catch (RuntimeException | Error e) {
        failure = e;
      }
      if (finished.incrementAndGet() == count) {
        LockSupport.unpark(caller);
      }
    }
    inside[0] = false;
  }
}
