package org.mh3d.reconstruction.band;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.kernel.RowKernels;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.separable.AxisMap;
import org.mh3d.operator.separable.PlaneStrip;
import org.mh3d.operator.separable.RowBuffers;

/**
 * Each output is a sum of inputs in the band, each convolved with its kernel, and then taken out of
 * the band along z. The two go together so that what lies between never leaves a core's cache.
 */
public final class BandConvolution implements LinearOperator {
  /** One kernel, and the places in the stacks that it joins. */
  public record Term(int input, int output, KernelSpectrum spectrum) {}

  private final List<Term> terms;
  private final Shape band;
  private final int inputs;
  private final int outputs;
  private final AxisMap alongZ;
  private @Nullable Planes inBand;

  BandConvolution(List<Term> terms, Shape band, int inputs, int outputs, AxisMap alongZ) {
    this.terms = List.copyOf(terms);
    this.band = band;
    this.inputs = inputs;
    this.outputs = outputs;
    this.alongZ = alongZ;
  }

  @Override
  public Shape domain() {
    return band.stacked(inputs);
  }

  @Override
  public Shape range() {
    return new Shape(band.nx(), band.ny(), outputs * alongZ.outputs());
  }

  @Override
  public void forward(Planes in, Planes out) {
    PlaneStrip[] strips = PlaneStrip.of(band);
    Parallel.forEach(
        strips.length * outputs,
        task -> forward(in.data(), out.data(), task % outputs, strips[task / outputs]));
  }

  private void forward(float[][] in, float[][] out, int output, PlaneStrip strip) {
    RowBuffers sums = cleared(strip);
    float[][] rows = RowBuffers.of(RowBuffers.Slot.SECOND, alongZ, strip.length()).in();
    for (Term term : terms) {
      if (term.output == output) {
        term.spectrum.read(in, term.input * band.nz(), band.nz(), strip, rows);
        term.spectrum.addProduct(rows, sums.in(), band.nz(), strip, false);
      }
    }
    alongZ.apply(sums, strip.length());
    strip.write(sums.out(), out, output * alongZ.outputs(), alongZ.outputs());
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    PlaneStrip[] strips = PlaneStrip.of(band);
    AxisMap back = alongZ.transposed();
    if (terms.size() <= outputs) {
      Parallel.forEach(
          strips.length * inputs,
          task -> adjoint(in.data(), out.data(), task % inputs, strips[task / inputs], back));
      return;
    }
    // Several terms read each output, which then goes back into the band only once.
    if (inBand == null) {
      inBand = Planes.zeros(band.stacked(outputs));
    }
    float[][] spread = inBand.data();
    Parallel.forEach(
        strips.length * outputs,
        task -> {
          PlaneStrip strip = strips[task / outputs];
          RowBuffers bank = RowBuffers.of(RowBuffers.Slot.SECOND, back, strip.length());
          strip.read(in.data(), task % outputs * back.inputs(), back.inputs(), bank.in());
          back.apply(bank, strip.length());
          strip.write(bank.out(), spread, task % outputs * band.nz(), band.nz());
        });
    Parallel.forEach(
        strips.length * inputs,
        task -> adjoint(spread, out.data(), task % inputs, strips[task / inputs], null));
  }

  /** Takes no way back along z if the outputs are in the band already. */
  private void adjoint(
      float[][] in, float[][] out, int input, PlaneStrip strip, @Nullable AxisMap back) {
    float[][] sums = cleared(strip).in();
    RowBuffers bank = RowBuffers.of(RowBuffers.Slot.SECOND, alongZ, strip.length());
    int depth = back == null ? band.nz() : back.inputs();
    for (Term term : terms) {
      if (term.input == input) {
        term.spectrum.read(in, term.output * depth, depth, strip, bank.in());
        if (back != null) {
          back.apply(bank, strip.length());
        }
        term.spectrum.addProduct(
            back == null ? bank.in() : bank.out(), sums, band.nz(), strip, true);
      }
    }
    strip.write(sums, out, input * band.nz(), band.nz());
  }

  private RowBuffers cleared(PlaneStrip strip) {
    RowBuffers bank = RowBuffers.of(RowBuffers.Slot.FIRST, alongZ, strip.length());
    for (int z = 0; z < band.nz(); z++) {
      RowKernels.clear(bank.in()[z], strip.length());
    }
    return bank;
  }
}
