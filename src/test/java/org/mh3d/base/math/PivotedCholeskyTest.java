package org.mh3d.base.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class PivotedCholeskyTest {
  @Property(tries = 20, seed = "1")
  void itPicksAsManyRowsAsTheRankAndSolvesWithThem(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int rank = random.nextInt(1, 6);
    double[][] vectors = new double[12][];
    Arrays.setAll(vectors, i -> random.doubles(rank, -1, 1).toArray());
    double[][] gram = Matrices.product(vectors, Matrices.transposed(vectors));

    PivotedCholesky factor =
        PivotedCholesky.of(
            IntStream.range(0, gram.length).mapToDouble(i -> gram[i][i]).toArray(),
            i -> gram[i].clone(),
            1e-10);

    assertThat(factor.picked()).hasSize(rank);
    assertThat(factor.ofPicked().solve(Matrices.picked(gram[factor.picked()[0]], factor.picked())))
        .containsExactly(Matrices.identity(rank)[0], within(1e-8));
  }
}
