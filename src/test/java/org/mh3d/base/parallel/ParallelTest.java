package org.mh3d.base.parallel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.base.BadInputException;

class ParallelTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 16})
  void everyStepOfManyShortLoopsRunsOnceBeforeItsLoopEnds(int threads) {
    int[] runs = new int[40];
    Parallel.withThreads(
        threads,
        () -> {
          for (int loop = 0; loop < 2000; loop++) {
            int count = loop % runs.length;
            Arrays.fill(runs, 0);
            Parallel.forEach(count, i -> runs[i]++);
            assertThat(runs)
                .isEqualTo(IntStream.range(0, runs.length).map(i -> i < count ? 1 : 0).toArray());
          }
          return runs;
        });
  }

  /** Each step waits for all the others, so the loop ends only if every thread takes one. */
  private static Set<Thread> meet(int threads) {
    Set<Thread> seen = ConcurrentHashMap.newKeySet();
    CountDownLatch all = new CountDownLatch(threads);
    Parallel.forEach(
        threads,
        i -> {
          seen.add(Thread.currentThread());
          all.countDown();
          assertThatCode(() -> assertThat(all.await(1, TimeUnit.MINUTES)).isTrue())
              .doesNotThrowAnyException();
        });
    return seen;
  }

  @Test
  void helpersComeForEachNewPoolAndAfterEachPause() {
    for (int threads : new int[] {2, 4, 2}) {
      Parallel.withThreads(
          threads,
          () -> {
            for (int pauseMicros = 0; pauseMicros < 3000; pauseMicros += 25) {
              LockSupport.parkNanos(1000L * pauseMicros);
              assertThat(meet(threads)).hasSize(threads);
            }
            return threads;
          });
    }
  }

  @Test
  void aStepsExceptionReachesTheCallerAndTheNextLoopStillRuns() {
    double sum =
        Parallel.withThreads(
            3,
            () -> {
              assertThatThrownBy(
                      () ->
                          Parallel.forEach(
                              9,
                              i -> {
                                if (i == 8) {
                                  throw new BadInputException("the ninth");
                                }
                              }))
                  .hasMessage("the ninth");
              return Parallel.sum(9, i -> i);
            });
    assertThat(sum).isEqualTo(36);
  }
}
