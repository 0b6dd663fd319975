package org.mh3d.reconstruction.band;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Cholesky;
import org.mh3d.base.math.Matrices;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.separable.Separable;
import org.mh3d.operator.separable.SparseAcrossPlanes;

/**
 * The frequencies through which kernels on a mesh reach a lattice of output positions. A
 * convolution is {@code synthesis.of(spectra).after(analysis)}.
 */
public final class FrequencyBand {
  /** Added to a Gram matrix that is singular where the outputs do not tell frequencies apart. */
  private static final double RIDGE = 1e-9;

  /**
   * The highest frequency, in 1/ℓ; a tracer's spectrum falls as exp(−πℓk). The harmonics of a weak
   * drive are high derivatives, which need more. A drive is strong once it moves the focus by 3ℓ.
   */
  private static final double CUTOFF = 2.5;

  private static final double WEAK_CUTOFF = 3.6;
  private static final double STRONG_DRIVE = 3;

  private final Grid mesh;
  private final double[][] outputsMm;
  private final List<BandAxis> axes;
  private final Factors[] factors = new Factors[3];
  private final Map<Integer, LinearOperator> compressions = new HashMap<>();

  /**
   * Plans the band.
   *
   * @param outputsMm ascending, by axis index
   * @param lengthsMm ℓ on each axis, the scale of the kernels' finest detail
   * @param excursionsMm how far from zero that detail lies
   * @param levelled an axis along which the compressed forms take out each line's mean
   */
  public FrequencyBand(
      Grid mesh, double[][] outputsMm, Vec3 lengthsMm, Vec3 excursionsMm, Optional<Axis> levelled) {
    this.mesh = mesh;
    this.outputsMm = outputsMm.clone();
    double strength =
        Axis.ALL.stream()
            .mapToDouble(axis -> excursionsMm.get(axis) / lengthsMm.get(axis))
            .max()
            .orElseThrow();
    double cutoff = WEAK_CUTOFF + (CUTOFF - WEAK_CUTOFF) * Math.min(1, strength / STRONG_DRIVE);
    axes =
        Axis.ALL.stream()
            .map(
                axis ->
                    new BandAxis(
                        mesh.get(axis),
                        outputsMm[axis.index()],
                        lengthsMm.get(axis),
                        excursionsMm.get(axis),
                        cutoff))
            .toList();
    Parallel.forEach(
        3,
        a ->
            factors[a] =
                Factors.of(
                    outputWaves(Axis.ALL.get(a)), levelled.equals(Optional.of(Axis.ALL.get(a)))));
  }

  public BandAxis along(Axis axis) {
    return axes.get(axis.index());
  }

  /** The band is kept turned, as {@link Separable} leaves it: y runs along its rows. */
  public Shape shape() {
    return new Shape(along(Axis.Y).size(), along(Axis.X).size(), along(Axis.Z).size());
  }

  /** The offsets from zero up, by axis index, at which to sample a kernel. */
  public double[][] nodesMm() {
    return axes.stream().map(BandAxis::nodesMm).toArray(double[][]::new);
  }

  /** From so many stacked images on the mesh into the band. */
  public LinearOperator analysis(int count) {
    return analysis(count, Optional.empty());
  }

  /** The same for images that may be in the band already along one axis. */
  public LinearOperator analysis(int count, Optional<Axis> done) {
    Function<Axis, double[][]> waves =
        axis ->
            done.equals(Optional.of(axis))
                ? Matrices.identity(along(axis).size())
                : meshWaves(axis);
    if (done.isPresent() || !Halving.suits(mesh.get(Axis.Z), along(Axis.Z))) {
      return analysis(waves, count);
    }
    Halving halving = new Halving(mesh.get(Axis.Z));
    return analysis(
            axis -> axis == Axis.Z ? halving.waves(along(Axis.Z)) : waves.apply(axis), count)
        .after(new SparseAcrossPlanes(halving.filter(), mesh.shape(), count));
  }

  private static LinearOperator analysis(Function<Axis, double[][]> waves, int count) {
    return Separable.turned(axis -> Matrices.transposed(waves.apply(axis)), count);
  }

  private double[][] meshWaves(Axis axis) {
    return along(axis).waves(mesh.get(axis).positions());
  }

  /** To the output positions. */
  public Synthesis synthesis() {
    return new Synthesis(shape(), this::outputWaves);
  }

  private double[][] outputWaves(Axis axis) {
    return along(axis).waves(outputsMm[axis.index()]);
  }

  /**
   * R, where the synthesis is Q·R and Q has orthonormal columns. Fitting R·x to Qᵀ·data is the same
   * least squares as fitting the synthesis to the data, with the same noise and far fewer numbers.
   */
  public Synthesis compressedSynthesis() {
    return new Synthesis(shape(), axis -> factors[axis.index()].r);
  }

  /** How many numbers that gives along an axis. */
  public int compressedSize(Axis axis) {
    return factors[axis.index()].r.length;
  }

  /** Qᵀ, for so many stacked images. */
  public LinearOperator compression(int count) {
    return compressions.computeIfAbsent(
        count, key -> Separable.of(axis -> factors[axis.index()].qTransposed, key));
  }

  private record Factors(double[][] r, double[][] qTransposed) {
    static Factors of(double[][] given, boolean levelled) {
      double[][] waves = levelled ? centred(given) : given;
      if (waves.length <= waves[0].length) {
        double[][] identity = Matrices.identity(waves.length);
        return new Factors(waves, levelled ? centred(identity) : identity);
      }
      Cholesky factor = Cholesky.ofGram(waves, RIDGE);
      return new Factors(
          factor.upper(),
          Matrices.transposed(
              Arrays.stream(waves).map(factor::halfSolve).toArray(double[][]::new)));
    }

    private static double[][] centred(double[][] rows) {
      double[] sum = new double[rows[0].length];
      for (double[] row : rows) {
        Matrices.add(sum, 1, row, sum.length);
      }
      double[][] centred = new double[rows.length][];
      for (int i = 0; i < rows.length; i++) {
        centred[i] = rows[i].clone();
        Matrices.add(centred[i], -1.0 / rows.length, sum, sum.length);
      }
      return centred;
    }
  }

  /**
   * For each term of a kernel, what some iron gives along an axis, in the numbers that {@link
   * #compressedSynthesis} gives.
   */
  public double[][] responses(SeparableKernel kernel, Axis axis, Spread iron) {
    double[] waves = along(axis).waves(iron);
    double[][] terms = kernel.weights()[axis.index()];
    double[][] responses = new double[terms.length][];
    for (int m = 0; m < terms.length; m++) {
      responses[m] =
          Matrices.times(
              factors[axis.index()].r,
              along(axis).shifted(terms[m], kernel.odd().contains(axis), waves));
    }
    return responses;
  }

  public KernelSpectrum spectrum(SeparableKernel kernel) {
    double[][] x = kernel.weights()[0];
    double[][] y = kernel.weights()[1];
    double[][] z = kernel.weights()[2];
    Shape half = new Shape(y[0].length, x[0].length, z[0].length);
    double[][] products = new double[x.length][half.planeSize()];
    for (int m = 0; m < x.length; m++) {
      for (int i = 0; i < half.planeSize(); i++) {
        products[m][i] = x[m][i / half.nx()] * y[m][i % half.nx()];
      }
    }
    return KernelSpectrum.of(Planes.of(half, k -> plane(products, z, k)), shape(), kernel.odd());
  }

  /** The terms cancel, so they are summed as doubles. */
  private static float[] plane(double[][] products, double[][] alongZ, int frequency) {
    double[] sum = new double[products[0].length];
    for (int m = 0; m < products.length; m++) {
      Matrices.add(sum, alongZ[m][frequency], products[m], sum.length);
    }
    float[] plane = new float[sum.length];
    for (int i = 0; i < sum.length; i++) {
      plane[i] = (float) sum[i];
    }
    return plane;
  }

  /** Fits kernels that are sampled at these offsets from zero up, by axis index. */
  public Fitter fitter(double[][] offsetsMm) {
    return new Fitter(offsetsMm);
  }

  /** Turns sampled kernels into spectra. */
  public final class Fitter {
    private final double[][] offsetsMm;
    private final Map<Set<Axis>, LinearOperator> fits = new HashMap<>();

    private Fitter(double[][] offsetsMm) {
      this.offsetsMm = offsetsMm;
    }

    /** The spectrum of a kernel that is odd along some axes and even along the others. */
    public KernelSpectrum of(Planes kernel, Set<Axis> odd) {
      LinearOperator fit =
          fits.computeIfAbsent(
              Set.copyOf(odd),
              key ->
                  Separable.turned(
                      axis -> along(axis).fit(offsetsMm[axis.index()], key.contains(axis)), 1));
      return KernelSpectrum.of(fit.forward(kernel), shape(), odd);
    }
  }
}
