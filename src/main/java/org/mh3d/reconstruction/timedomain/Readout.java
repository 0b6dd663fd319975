package org.mh3d.reconstruction.timedomain;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.base.Grid;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.LinearOperator;
import org.mh3d.portrait.FilteredScan;
import org.mh3d.scan.Channel;
import org.mh3d.scan.DriveRun;

/**
 * From images of the moment, one for each pass and receive channel, to the recording's bands: the
 * field-free region's {@link RegionPath}, then each channel's {@link Chain}.
 */
final class Readout implements LinearOperator {
  private static final int BLOCK_SAMPLES = 512;

  /** Each worker of the adjoint needs images of its own, so their number is held down. */
  static final int MOST_WORKERS = 8;

  private final FilteredScan bands;
  private final Grid grid;
  private final int steps;
  private final RegionPath path;
  private final List<Chain> chains = new ArrayList<>();
  private final List<Block> blocks = new ArrayList<>();
  private final List<Planes> spare = new ArrayList<>();

  private record Block(DriveRun stretch, int receiver, int image, int first, int count) {}

  /**
   * @param steps instants a period at which the moment is read
   * @param gains volts for a unit of the exact PSF
   */
  Readout(FilteredScan bands, Grid grid, int steps, Function<Channel, Complex> gains) {
    this.bands = bands;
    this.grid = grid;
    this.steps = steps;
    path = new RegionPath(bands, grid, steps);
    int receivers = bands.scanner().receiverCount();
    for (int image = 0; image < bands.scanner().passes().size() * receivers; image++) {
      NavigableMap<Integer, Complex> own = new TreeMap<>();
      for (int harmonic : bands.harmonics()) {
        own.put(harmonic, gains.apply(new Channel(image / receivers, image % receivers, harmonic)));
      }
      chains.add(new Chain(own, bands.window(), steps));
    }
    for (DriveRun stretch : bands.stretches()) {
      for (int first = stretch.firstPeriod(); first < stretch.endPeriod(); first += BLOCK_SAMPLES) {
        for (int receiver = 0; receiver < receivers; receiver++) {
          blocks.add(
              new Block(
                  stretch,
                  receiver,
                  stretch.pass() * receivers + receiver,
                  first,
                  Math.min(BLOCK_SAMPLES, stretch.endPeriod() - first)));
        }
      }
    }
  }

  @Override
  public Shape domain() {
    return grid.shape().stacked(chains.size());
  }

  @Override
  public Shape range() {
    return new Shape(bands.size(), 1, bands.parts().length);
  }

  @Override
  public void forward(Planes in, Planes out) {
    inWorkers(
        Parallel.threads(),
        (worker, block, changes, partial) -> {
          Chain chain = chains.get(block.image);
          path.read(
              in.part(block.image, chains.size()),
              block.stretch,
              block.first - chain.before(),
              chain.span(block.count),
              changes);
          chain.forward(
              changes,
              partial,
              block.stretch.phaseRad(),
              partsOf(block, out),
              block.first,
              block.count);
        });
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    int workers = Math.min(MOST_WORKERS, Parallel.threads());
    while (spare.size() < workers - 1) {
      spare.add(Planes.zeros(domain()));
    }
    List<Planes> sums = new ArrayList<>(List.of(out));
    sums.addAll(spare.subList(0, workers - 1));
    Parallel.forEach(out.data().length, z -> sums.forEach(sum -> Arrays.fill(sum.data()[z], 0)));
    inWorkers(
        workers,
        (worker, block, changes, partial) -> {
          Chain chain = chains.get(block.image);
          chain.adjoint(
              partsOf(block, in),
              block.first,
              block.count,
              block.stretch.phaseRad(),
              partial,
              changes);
          path.spread(
              changes,
              block.stretch,
              block.first - chain.before(),
              chain.span(block.count),
              sums.get(worker).part(block.image, chains.size()));
        });
    Parallel.forEach(
        out.data().length,
        z -> sums.stream().skip(1).forEach(sum -> add(sum.data()[z], out.data()[z])));
  }

  private static void add(float[] term, float[] sum) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += term[i];
    }
  }

  private float[][] partsOf(Block block, Planes all) {
    return all.part(block.receiver, bands.scanner().receiverCount()).data();
  }

  private interface Step {
    void run(int worker, Block block, float[][] changes, float[][] partial);
  }

  private void inWorkers(int workers, Step step) {
    int span = chains.get(0).span(BLOCK_SAMPLES);
    Parallel.forEach(
        workers,
        worker -> {
          float[][] changes = new float[steps][span];
          float[][] partial = chains.get(0).scratch(span);
          for (int b = worker; b < blocks.size(); b += workers) {
            step.run(worker, blocks.get(b), changes, partial);
          }
        });
  }
}
