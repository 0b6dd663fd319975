package org.mh3d.reconstruction.band;

import java.util.Arrays;
import java.util.List;
import org.mh3d.base.Parallel;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.solve.LinearOperator;
import org.mh3d.solve.Strips;

/** Within the band, each output is a sum of inputs, each convolved with its kernel. */
public final class Spectra implements LinearOperator {
  /** One kernel, and the places in the stacks that it joins. */
  public record Term(int input, int output, Spectrum spectrum) {}

  private final List<Term> terms;
  private final Shape band;
  private final int inputs;
  private final int outputs;

  public Spectra(List<Term> terms, Shape band, int inputs, int outputs) {
    this.terms = List.copyOf(terms);
    this.band = band;
    this.inputs = inputs;
    this.outputs = outputs;
  }

  @Override
  public Shape domain() {
    return band.stacked(inputs);
  }

  @Override
  public Shape range() {
    return band.stacked(outputs);
  }

  @Override
  public void forward(Planes in, Planes out) {
    apply(in.data(), out.data(), false);
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    apply(in.data(), out.data(), true);
  }

  private void apply(float[][] in, float[][] out, boolean adjoint) {
    Strips strips = Strips.of(band);
    Parallel.forEach(
        strips.count(),
        strip -> apply(in, out, adjoint, strips.start(strip), strips.start(strip + 1)));
  }

  private void apply(float[][] in, float[][] out, boolean adjoint, int from, int to) {
    int depth = band.nz();
    for (int image = 0; image < out.length / depth; image++) {
      clear(out, image * depth, from, to);
      for (Term term : terms) {
        if ((adjoint ? term.input : term.output) == image) {
          term.spectrum.convolve(
              Arrays.copyOfRange(
                  in,
                  (adjoint ? term.output : term.input) * depth,
                  ((adjoint ? term.output : term.input) + 1) * depth),
              Arrays.copyOfRange(out, image * depth, (image + 1) * depth),
              adjoint,
              from,
              to);
        }
      }
    }
  }

  private void clear(float[][] planes, int first, int from, int to) {
    for (int z = first; z < first + band.nz(); z++) {
      Arrays.fill(planes[z], from, to, 0);
    }
  }
}
