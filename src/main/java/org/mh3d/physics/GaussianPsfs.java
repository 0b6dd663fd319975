package org.mh3d.physics;

import java.util.List;
import java.util.OptionalDouble;
import org.mh3d.base.math.Cholesky;
import org.mh3d.base.parallel.Parallel;

/**
 * PSFs as sums of Gaussians in the field s across the drive: h(z, s) = Σ f_m(z)·exp(−s²/2σ_m²),
 * with z the field along it. Each term is a product of one function of each axis. The widths depend
 * on the cores alone, so another drive or relaxation time changes only the profiles f.
 */
public final class GaussianPsfs {
  /** The narrowest width, in 1/β, and the ratio of each to the last; they err by about 3e-4. */
  private static final double NARROWEST = 0.85;

  private static final double RATIO = 1.4;

  /** The step of the fit's nodes in asinh(β·s/3), which gives over two for each Gaussian. */
  private static final double STEP = 0.13;

  private static final double RIDGE = 1e-14;

  private final Tracer tracer;
  private final OptionalDouble frequencyHz;
  private final List<Integer> harmonics;
  private final double[] alongMt;
  private final double[] acrossMt;
  private final double[] widthsMt;

  /** {@code [node across][Gaussian]}. */
  private final double[][] fit;

  /**
   * Plans the sums.
   *
   * @param beta sets the widths; at least the tracer's sharpest
   * @param alongMt the fields along the drive at which profiles are wanted
   * @param widestMt the largest field across it that occurs
   */
  public GaussianPsfs(
      Tracer tracer,
      double beta,
      OptionalDouble frequencyHz,
      List<Integer> harmonics,
      double[] alongMt,
      double widestMt) {
    this.tracer = tracer;
    this.frequencyHz = frequencyHz;
    this.harmonics = List.copyOf(harmonics);
    this.alongMt = alongMt.clone();

    double reach = widestMt > 0 ? Math.max(beta * widestMt, 12) : 0;
    widthsMt =
        new double[reach > 0 ? (int) (Math.log(reach / NARROWEST) / Math.log(RATIO)) + 2 : 1];
    acrossMt =
        new double[(int) Math.ceil(Math.log(reach / 3 + Math.hypot(reach / 3, 1)) / STEP) + 1];
    double[] weights = new double[acrossMt.length];
    double[][] gaussians = new double[acrossMt.length][widthsMt.length];
    for (int n = 0; n < acrossMt.length; n++) {
      acrossMt[n] = 3 * Math.sinh(n * STEP) / beta;
      // A node counts by the area of its ring.
      weights[n] = Math.sqrt(Math.cosh(n * STEP) * (beta * acrossMt[n] + 1));
      for (int m = 0; m < widthsMt.length; m++) {
        widthsMt[m] = NARROWEST * Math.pow(RATIO, m) / beta;
        gaussians[n][m] = weights[n] * gaussian(m, acrossMt[n]);
      }
    }
    Cholesky normal = Cholesky.ofGram(gaussians, RIDGE);
    fit = new double[acrossMt.length][];
    for (int n = 0; n < fit.length; n++) {
      fit[n] = normal.solve(gaussians[n]);
      for (int m = 0; m < widthsMt.length; m++) {
        fit[n][m] *= weights[n];
      }
    }
  }

  /** The number of Gaussians. */
  public int terms() {
    return widthsMt.length;
  }

  public double gaussian(int term, double fieldMt) {
    double x = fieldMt / widthsMt[term];
    return Math.exp(-x * x / 2);
  }

  /** The PSFs of a drive and a relaxation time. */
  public Profiles profiles(double amplitudeMt, double relaxationUs) {
    HarmonicResponse response =
        new DrivenResponse(
            tracer.withRelaxation(relaxationUs), amplitudeMt, frequencyHz, harmonics);
    double[][][] parts =
        new double[HarmonicResponse.PARTS * harmonics.size()][terms()][alongMt.length];
    Parallel.forEach(
        alongMt.length,
        i -> {
          double[][] sums = new double[parts.length][terms()];
          for (int n = 0; n < acrossMt.length; n++) {
            add(response.at(acrossMt[n], alongMt[i]), fit[n], sums);
          }
          for (int part = 0; part < parts.length; part++) {
            for (int m = 0; m < terms(); m++) {
              parts[part][m][i] = sums[part][m];
            }
          }
        });
    return new Profiles(parts);
  }

  private static void add(float[] values, double[] weights, double[][] sums) {
    for (int part = 0; part < sums.length; part++) {
      for (int m = 0; m < weights.length; m++) {
        sums[part][m] += values[part] * weights[m];
      }
    }
  }

  /**
   * The functions of which PSFs are made. The magnetisation's harmonic is F along the drive, and
   * b·G across it, with b the field across. A drive tilted by a small vector t adds (t·b)·(DF − G)
   * along it and t·(F − zG) + b·(t·b)·DG across it, where D = ∂/∂z − (z/s)·∂/∂s.
   */
  public enum Part {
    /** F. */
    ALONG,
    /** G. */
    ACROSS,
    /** DF − G. */
    TILTED_ALONG,
    /** F − zG. */
    TILTED_WITH,
    /** DG. */
    TILTED_ACROSS;

    /** Whether a harmonic's part changes sign with z. */
    public boolean isOdd(int harmonic) {
      return (harmonic % 2 == 0) != (this == ACROSS || this == TILTED_ALONG);
    }
  }

  /** The profiles f_m(z) of all harmonics. */
  public final class Profiles {
    private final double[][][] parts;

    private Profiles(double[][][] parts) {
      this.parts = parts;
    }

    /** Re(f·exp(−i·phase)) as {@code [Gaussian][field along]}. */
    public double[][] of(Part part, int harmonic, double phaseRad) {
      int first = HarmonicResponse.PARTS * harmonics.indexOf(harmonic);
      double[][] profiles = new double[terms()][];
      for (int m = 0; m < profiles.length; m++) {
        double[] along = turned(first, m, phaseRad);
        double[] across = turned(first + 2, m, phaseRad);
        profiles[m] =
            switch (part) {
              case ALONG -> along;
              case ACROSS -> across;
              case TILTED_ALONG -> less(swung(along, m, Part.ALONG.isOdd(harmonic)), across, false);
              case TILTED_WITH -> less(along, across, true);
              case TILTED_ACROSS -> swung(across, m, Part.ACROSS.isOdd(harmonic));
            };
      }
      return profiles;
    }

    private double[] turned(int part, int term, double phaseRad) {
      double cos = Math.cos(phaseRad);
      double sin = Math.sin(phaseRad);
      double[] row = new double[alongMt.length];
      for (int i = 0; i < row.length; i++) {
        row[i] = cos * parts[part][term][i] + sin * parts[part + 1][term][i];
      }
      return row;
    }

    private double[] less(double[] from, double[] taken, boolean timesField) {
      for (int i = 0; i < from.length; i++) {
        from[i] -= (timesField ? alongMt[i] : 1) * taken[i];
      }
      return from;
    }

    /** D of one term, by differences of sixth order; the fields are evenly spaced from zero. */
    private double[] swung(double[] f, int term, boolean odd) {
      double[] taps = {0, 3 / 4.0, -3 / 20.0, 1 / 60.0};
      int last = f.length - 1;
      double[] swung = new double[f.length];
      for (int i = 0; i <= last; i++) {
        for (int k = 1; k < taps.length; k++) {
          double ahead = i + k <= last ? f[i + k] : 2 * f[last] - f[2 * last - i - k];
          double behind = i >= k ? f[i - k] : odd ? -f[k - i] : f[k - i];
          swung[i] += taps[k] * (ahead - behind) / alongMt[1];
        }
        swung[i] += alongMt[i] * f[i] / (widthsMt[term] * widthsMt[term]);
      }
      return swung;
    }
  }
}
