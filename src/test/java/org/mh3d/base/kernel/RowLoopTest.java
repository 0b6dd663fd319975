package org.mh3d.base.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.mh3d.base.Shape;
import org.mh3d.operator.Operators;

class RowLoopTest {

  @Property(tries = 60, seed = "2")
  void bothLoopsGiveThePlainProductOfAnySparseMatrix(@ForAll long seed, @ForAll RowLoop loop) {
    SplittableRandom random = new SplittableRandom(seed);
    int inputs = random.nextInt(1, 25);
    int length = random.nextInt(1, 70);
    double filled = random.nextDouble(0.1, 1.5);
    double[][] entries = new double[random.nextInt(1, 12)][];
    Arrays.setAll(
        entries,
        r ->
            random
                .doubles(inputs, -1, 1)
                .map(entry -> random.nextDouble() < filled ? entry : 0)
                .toArray());
    float[][] in = Operators.random(new Shape(length, 1, inputs), seed).data();
    float[][] out = Operators.random(new Shape(length, 1, entries.length), seed + 1).data();
    new RowMatrix(entries, loop).apply(in, out, length);
    for (int r = 0; r < entries.length; r++) {
      for (int i = 0; i < length; i++) {
        double sum = 0;
        for (int c = 0; c < inputs; c++) {
          sum += entries[r][c] * in[c][i];
        }
        assertThat((double) out[r][i]).isCloseTo(sum, within(1e-5));
      }
    }
  }
}
