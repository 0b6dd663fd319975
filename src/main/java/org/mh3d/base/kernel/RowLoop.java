package org.mh3d.base.kernel;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;

/**
 * The innermost loop: some output rows each gain a sum of three input rows, so that each number
 * loaded serves several times. Each is the largest loop of its kind that JDK 17 vectorises, at
 * whatever width the processor has.
 */
public enum RowLoop {
  /** Runs well on any Java. */
  PLAIN(2) {
    @Override
    void add(float[][] out, float[] factors, int at, float[] u, float[] v, float[] w, int length) {
      float a = factors[at];
      float b = factors[at + 1];
      float c = factors[at + 2];
      float d = factors[at + 3];
      float e = factors[at + 4];
      float f = factors[at + 5];
      float[] p = out[0];
      float[] q = out[1];
      // One chain of additions: with +=, or with no first term, some JDKs do not vectorise it.
      for (int i = 0; i < length; i++) {
        float x = u[i];
        float y = v[i];
        float z = w[i];
        p[i] = p[i] + a * x + b * y + c * z;
        q[i] = q[i] + d * x + e * y + f * z;
      }
    }
  },

  /** Needs the processor's fused multiply-add; without it, Java emulates that very slowly. */
  FUSED(3) {
    @Override
    void add(float[][] out, float[] factors, int at, float[] u, float[] v, float[] w, int length) {
      float a = factors[at];
      float b = factors[at + 1];
      float c = factors[at + 2];
      float d = factors[at + 3];
      float e = factors[at + 4];
      float f = factors[at + 5];
      float g = factors[at + 6];
      float h = factors[at + 7];
      float k = factors[at + 8];
      float[] p = out[0];
      float[] q = out[1];
      float[] r = out[2];
      for (int i = 0; i < length; i++) {
        float x = u[i];
        float y = v[i];
        float z = w[i];
        p[i] = Math.fma(c, z, Math.fma(b, y, Math.fma(a, x, p[i])));
        q[i] = Math.fma(f, z, Math.fma(e, y, Math.fma(d, x, q[i])));
        r[i] = Math.fma(k, z, Math.fma(h, y, Math.fma(g, x, r[i])));
      }
    }
  };

  static final int INPUTS = 3;

  /** The fused loop if the JVM says that it has the instruction. */
  public static final RowLoop BEST = hasFusedInstruction() ? FUSED : PLAIN;

  final int outputs;

  RowLoop(int outputs) {
    this.outputs = outputs;
  }

  /** Reads three factors for each output, from some place on. */
  abstract void add(
      float[][] out, float[] factors, int at, float[] u, float[] v, float[] w, int length);

  /** Three rows each gain a sum of three others, with three factors for each in turn. */
  public void addSquare(float[][] out, float[] factors, float[][] in, int length) {
    add(out, factors, 0, in[0], in[1], in[2], length);
    if (outputs < INPUTS) {
      RowKernels.add(
          in,
          Arrays.copyOfRange(factors, outputs * INPUTS, INPUTS * INPUTS),
          INPUTS,
          out[outputs],
          length);
    }
  }

  private static boolean hasFusedInstruction() {
    try {
      HotSpotDiagnosticMXBean jvm =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return jvm != null && Boolean.parseBoolean(jvm.getVMOption("UseFMA").getValue());
    } catch (IllegalArgumentException | LinkageError e) {
      // Another JVM than HotSpot, or one that was built without its management module.
      return false;
    }
  }
}
