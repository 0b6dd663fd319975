package org.mh3d.physics;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.mh3d.base.math.Matrices;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scanner;

/**
 * One pass's PSFs for any strength of the drive and any relaxation time. A fit asks for hundreds of
 * states, so they are interpolated, by cubics, between a few that are computed when first needed.
 */
public final class PsfFamily {

  /** The steps between computed states, in the logarithm of the strength and in the slowing. */
  public static final double STRENGTH_STEP = 0.1;

  public static final double SLOWING_STEP = 0.2;

  private static final int NODES = 4;

  private record Node(int strength, int slowing) {}

  private final GaussianPsfs psfs;
  private final Tracer tracer;
  private final Scanner scanner;
  private final Pass pass;
  private final Map<Node, GaussianPsfs.Profiles> known = new HashMap<>();

  public PsfFamily(GaussianPsfs psfs, Tracer tracer, Scanner scanner, Pass pass) {
    this.psfs = psfs;
    this.tracer = tracer;
    this.scanner = scanner;
    this.pass = pass;
  }

  /**
   * The PSFs for a drive of so many stated amplitudes and some {@link LocalState#slowing}, as the
   * weights of computed ones.
   */
  public Map<GaussianPsfs.Profiles, Double> at(double strength, double slowing) {
    double a = Math.log(strength) / STRENGTH_STEP;
    double b = slowing / SLOWING_STEP;
    int firstA = (int) Math.floor(a) - 1;
    // No state relaxes faster than at once.
    int firstB =
        Math.max(
            (int) Math.floor(b) - 1, -(int) (LocalState.slowness(tracer, scanner) / SLOWING_STEP));
    Map<GaussianPsfs.Profiles, Double> weights = new LinkedHashMap<>();
    for (int n = 0; n < NODES * NODES; n++) {
      double weight =
          Matrices.lagrange(a - firstA, n / NODES, NODES)
              * Matrices.lagrange(b - firstB, n % NODES, NODES);
      if (Math.abs(weight) > 1e-9) {
        weights.put(
            known.computeIfAbsent(new Node(firstA + n / NODES, firstB + n % NODES), this::computed),
            weight);
      }
    }
    return weights;
  }

  private GaussianPsfs.Profiles computed(Node node) {
    return psfs.profiles(
        pass.amplitudeMt() * Math.exp(node.strength * STRENGTH_STEP),
        LocalState.relaxationUs(tracer, scanner, node.slowing * SLOWING_STEP));
  }
}
