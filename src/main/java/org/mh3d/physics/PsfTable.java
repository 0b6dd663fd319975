package org.mh3d.physics;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scanner;

/**
 * One drive pass's point-spread functions at a lattice of offsets, focus minus source. They depend
 * on the field along and across the drive alone, so a small table over those two serves.
 */
public final class PsfTable {
  /** A lock-in table need not give the frequency; only its product with the fitted τ₀ counts. */
  public static final double NOMINAL_HZ = 25e3;

  /**
   * The step in asinh(β·across/3): fine on the axis, coarse in the tails; cubics then err by 1e-4.
   */
  private static final double STEP = 0.08;

  private final Vec3 gradient;
  private final Axis drive;
  private final double perMt;
  private final double[] alongMm;
  private final List<Integer> harmonics;

  /** {@code [node across][part][offset along]}; node 1 is on the axis. */
  private final float[][][] table;

  /**
   * Tabulates the exact PSFs, or the Langevin derivatives.
   *
   * @param alongMm the offsets along the pass's drive axis
   * @param reachMm the largest offsets that will be asked for on the other axes
   */
  public PsfTable(
      PsfKind kind,
      Scanner scanner,
      int pass,
      Tracer tracer,
      List<Integer> harmonics,
      double[] alongMm,
      Vec3 reachMm) {
    Pass driving = scanner.passes().get(pass);
    gradient = scanner.gradientTeslaPerM();
    drive = driving.driveAxis();
    perMt = tracer.sharpestBetaPerMt() / 3;
    this.alongMm = alongMm.clone();
    this.harmonics = List.copyOf(harmonics);
    HarmonicResponse response =
        kind == PsfKind.LANGEVIN
            ? new DerivativeResponse(tracer, driving.amplitudeMt(), harmonics)
            : new DrivenResponse(
                tracer, driving.amplitudeMt(), scanner.driveFrequencyHz(), harmonics);
    double widestMt =
        Vec3.of(axis -> axis == drive ? 0 : gradient.get(axis) * reachMm.get(axis)).length();
    table =
        new float[(int) nodeOf(widestMt) + 4][HarmonicResponse.PARTS * harmonics.size()]
            [alongMm.length];
    Parallel.forEach(
        table.length - 1, node -> fill(response, Math.sinh(node * STEP) / perMt, table[node + 1]));
    table[0] = table[2];
  }

  private void fill(HarmonicResponse response, double acrossMt, float[][] rows) {
    for (int i = 0; i < alongMm.length; i++) {
      float[] parts = response.at(acrossMt, -gradient.get(drive) * alongMm[i]);
      for (int part = 0; part < parts.length; part++) {
        rows[part][i] = parts[part];
      }
    }
  }

  /** Overwrites this table with its mean with another of the same size, and returns it. */
  public PsfTable averagedWith(PsfTable other) {
    for (int node = 1; node < table.length; node++) {
      for (int part = 0; part < table[node].length; part++) {
        for (int i = 0; i < alongMm.length; i++) {
          table[node][part][i] = (table[node][part][i] + other.table[node][part][i]) / 2;
        }
      }
    }
    return this;
  }

  private double nodeOf(double acrossMt) {
    double x = perMt * acrossMt;
    return Math.log(x + Math.sqrt(x * x + 1)) / STEP;
  }

  /** Whether a PSF changes sign with the offset along an axis; if not, it is even. */
  public static boolean isOdd(Axis drive, int harmonic, Axis component, Axis along) {
    return (along == component) != (along == drive && harmonic % 2 == 1);
  }

  /**
   * The PSFs at the lattice of the table's offsets along the drive and these across it.
   *
   * @param offsetsMm by axis index; the drive axis's entry is not read
   */
  public Samples at(double[][] offsetsMm) {
    return new Samples(offsetsMm);
  }

  /** A lattice's place in the table. */
  public final class Samples {
    private final Axis first = drive.others().get(0);
    private final Axis second = drive.others().get(1);
    private final double[] firstMt;
    private final double[] secondMt;
    private final int[] nodes;
    private final float[][] weights;

    private Samples(double[][] offsetsMm) {
      firstMt = fields(first, offsetsMm);
      secondMt = fields(second, offsetsMm);
      nodes = new int[firstMt.length * secondMt.length];
      weights = new float[nodes.length][];
      for (int line = 0; line < nodes.length; line++) {
        double a = firstMt[line % firstMt.length];
        double b = secondMt[line / firstMt.length];
        double node = nodeOf(Math.sqrt(a * a + b * b));
        nodes[line] = (int) node;
        float t = (float) (node - nodes[line]);
        weights[line] =
            new float[] {
              -t * (t - 1) * (t - 2) / 6,
              (t + 1) * (t - 1) * (t - 2) / 2,
              -(t + 1) * t * (t - 2) / 2,
              (t + 1) * t * (t - 1) / 6
            };
      }
    }

    private double[] fields(Axis axis, double[][] offsetsMm) {
      double[] fields = offsetsMm[axis.index()].clone();
      for (int i = 0; i < fields.length; i++) {
        fields[i] *= -gradient.get(axis);
      }
      return fields;
    }

    /** Re(coil·h·exp(−i·phase)) for one unit of iron; a phase of π/2 gives the imaginary part. */
    public Planes psf(int harmonic, Vec3 coil, double phaseRad) {
      int part = HarmonicResponse.PARTS * harmonics.indexOf(harmonic);
      float[][] along = turned(part, phaseRad);
      float[][] across = turned(part + 2, phaseRad);
      int[] sizes = new int[3];
      sizes[drive.index()] = alongMm.length;
      sizes[first.index()] = firstMt.length;
      sizes[second.index()] = secondMt.length;
      Planes psf = Planes.zeros(new Shape(sizes[0], sizes[1], sizes[2]));
      Parallel.forEach(
          secondMt.length,
          b -> {
            for (int a = 0; a < firstMt.length; a++) {
              double sideways = coil.get(first) * firstMt[a] + coil.get(second) * secondMt[b];
              if (coil.get(drive) != 0) {
                add(along, (float) coil.get(drive), b * firstMt.length + a, psf);
              }
              if (sideways != 0) {
                add(across, (float) sideways, b * firstMt.length + a, psf);
              }
            }
          });
      return psf;
    }

    private float[][] turned(int part, double phaseRad) {
      float cos = (float) Math.cos(phaseRad);
      float sin = (float) Math.sin(phaseRad);
      float[][] rows = new float[table.length][alongMm.length];
      for (int node = 0; node < rows.length; node++) {
        for (int i = 0; i < alongMm.length; i++) {
          rows[node][i] = cos * table[node][part][i] + sin * table[node][part + 1][i];
        }
      }
      return rows;
    }

    private void add(float[][] rows, float factor, int line, Planes psf) {
      int width = psf.shape().nx();
      int a = line % firstMt.length;
      int b = line / firstMt.length;
      int plane = drive == Axis.Z ? 0 : b;
      int planeStep = drive == Axis.Z ? 1 : 0;
      int pixel = drive == Axis.Z ? line : drive == Axis.Y ? a : a * width;
      int pixelStep = drive == Axis.Z ? 0 : drive == Axis.Y ? width : 1;
      float[] w = weights[line];
      float[] p = rows[nodes[line]];
      float[] q = rows[nodes[line] + 1];
      float[] r = rows[nodes[line] + 2];
      float[] s = rows[nodes[line] + 3];
      float[][] data = psf.data();
      for (int i = 0; i < p.length; i++) {
        data[plane + i * planeStep][pixel + i * pixelStep] +=
            factor * (w[0] * p[i] + w[1] * q[i] + w[2] * r[i] + w[3] * s[i]);
      }
    }
  }

  /** Each pass's PSFs at a lattice of offsets, given by axis index. */
  public static List<Samples> sample(
      PsfKind kind, Scanner scanner, Tracer tracer, List<Integer> harmonics, double[][] offsetsMm) {
    Vec3 reach =
        Vec3.of(axis -> Arrays.stream(offsetsMm[axis.index()]).map(Math::abs).max().orElse(0));
    return IntStream.range(0, scanner.passes().size())
        .mapToObj(
            pass ->
                new PsfTable(
                        kind,
                        scanner,
                        pass,
                        tracer,
                        harmonics,
                        offsetsMm[scanner.passes().get(pass).driveAxis().index()],
                        reach)
                    .at(offsetsMm))
        .toList();
  }
}
