package org.mh3d.reconstruction.band;

import java.util.Arrays;
import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.Parallel;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.solve.LinearOperator;
import org.mh3d.solve.Products;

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
    int depth = band.nz();
    Parallel.forEach(
        outputs * depth,
        plane -> {
          int z = plane % depth;
          Arrays.fill(out.data()[plane], 0);
          for (Term term : terms) {
            Spectrum spectrum = term.spectrum;
            if (term.output == plane / depth) {
              Products.add(
                  out.data()[plane],
                  spectrum.weights().data()[z],
                  swapped(in.data()[term.input * depth + partner(z, spectrum)], spectrum));
            }
          }
        });
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    int depth = band.nz();
    Parallel.forEach(
        depth,
        z -> {
          for (int input = 0; input < inputs; input++) {
            Arrays.fill(out.data()[input * depth + z], 0);
          }
          for (Term term : terms) {
            Spectrum spectrum = term.spectrum;
            int from = partner(z, spectrum);
            Products.add(
                out.data()[term.input * depth + z],
                swapped(spectrum.weights().data()[from], spectrum),
                swapped(in.data()[term.output * depth + from], spectrum));
          }
        });
  }

  private int partner(int z, Spectrum spectrum) {
    return spectrum.odd().contains(Axis.Z) ? (z + band.nz() / 2) % band.nz() : z;
  }

  /** The plane with its cosines and sines swapped along the axes on which the kernel is odd. */
  private float[] swapped(float[] plane, Spectrum spectrum) {
    int width = band.nx();
    int columns = spectrum.odd().contains(Axis.X) ? width / 2 : 0;
    int rows = spectrum.odd().contains(Axis.Y) ? band.ny() / 2 : 0;
    if (columns == 0 && rows == 0) {
      return plane;
    }
    float[] swapped = new float[plane.length];
    for (int y = 0; y < band.ny(); y++) {
      int from = (y + rows) % band.ny() * width;
      System.arraycopy(plane, from + columns, swapped, y * width, width - columns);
      System.arraycopy(plane, from, swapped, (y + 1) * width - columns, columns);
    }
    return swapped;
  }
}
