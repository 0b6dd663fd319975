package org.mh3d.solve.fast;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.BooleanSupplier;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.math.Significance;
import org.mh3d.operator.LinearOperator;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Problem;
import org.mh3d.solve.Scales;
import org.mh3d.solve.SparsityWeight;

/**
 * The solve once iron fills space. μ goes on falling, first on a coarse lattice and then on the
 * mesh, until it has the value that the evidence gives it (MacKay 1992). There the penalty equals
 * γ, the number of values that the data determine, plus the energy of the model's own error.
 */
final class Field {
  private final Objective objective;
  private final Roughness.Price lastPrice;
  private final TransferFunction transfer;
  private Roots roots;
  private LinearOperator model;
  private Planes residual;
  private Roughness.Price price;
  private double sparsity;
  private double lambda;
  private double freedom;
  private double penalty;
  private double gain;
  private boolean sketched;
  private boolean drafted;
  private double distrust = 1;
  private Condensation.Hills hills = Condensation.Hills.ALL;

  /** If so, μ and the points stay, so that the objectives of two models can be compared. */
  private boolean held;

  /** Starts from even iron, at some μ in standard deviations of Aᵀ·noise. */
  Field(Objective objective, double iron, double sparsity, Roughness.Price lastPrice) {
    this.lastPrice = lastPrice;
    this.objective = objective;
    transfer = new TransferFunction(objective.problem());
    // With no price, or none for slopes, there is no μ to find, and so no draft.
    sketched = sparsity == 0 || standsForPoints();
    this.sparsity = sparsity;
    price = sketched ? lastPrice : Tuning.SMOOTH;
    roots =
        Roots.even(
            objective.mesh(),
            sketched ? Vec3.of(axis -> 1) : objective.problem().coarseStrides(),
            iron);
    model = objective.problem().model().restrictedTo(roots.lattice());
    residual = objective.problem().data().times(-1);
  }

  /** Goes on from another's image with another model. */
  Field(Objective objective, Field from) {
    this.objective = objective;
    lastPrice = from.lastPrice;
    transfer = from.transfer;
    price = from.price;
    sparsity = from.sparsity;
    lambda = from.lambda;
    freedom = from.freedom;
    sketched = from.sketched;
    held = true;
    roots = from.roots.copy();
    model = objective.problem().model().restrictedTo(roots.lattice());
    residual = misfit();
  }

  boolean standsForPoints() {
    return lastPrice.equals(Tuning.FREE);
  }

  /** Starts from an image on the mesh, with a trace of the even iron, since no root leaves zero. */
  void startFrom(Planes image) {
    roots = roots.with(image.plus(Tuning.TRACE, roots.iron()), roots.parts());
  }

  /** For data whose noise is smooth, and so draws denser hills. Only some may become points. */
  Field inSmoothNoise(double factor, Condensation.Hills some) {
    distrust = factor;
    hills = some;
    return this;
  }

  /**
   * Starts again from evenly filled compartments, with the μ and the γ found so far.
   *
   * @param numbers those of the mesh's voxels
   * @return false if the steps ran out
   */
  boolean outline(Planes numbers, BooleanSupplier steps) {
    boolean reached = sketched || sketch(steps);
    Vec3 relative = objective.problem().relativeSteps();
    Vec3 reach =
        Vec3.of(
            axis ->
                objective.problem().resolvedAxes().contains(axis)
                    ? Problem.LOBE / relative.get(axis)
                    : 0);
    Compartments parts = new Compartments(roots.lattice().pick(numbers));
    BitSet near = parts.near(reach);
    roots = roots.keeping(voxel -> !near.get(voxel) && parts.isRest(voxel));
    Planes field = roots.fieldIron();
    Planes wanted =
        objective.problem().data().plus(-1, model.forward(roots.iron().plus(-1, field)));
    roots = roots.with(parts.evenlyFilled(model, wanted, field, near), parts);
    residual = misfit();
    price = Tuning.SMOOTH;
    held = false;
    drafted = false;
    // Outlines lower the penalty, for which the evidence may ask a higher μ.
    sparsity *= SparsityWeight.STAGE;

    return reached;
  }

  private Planes misfit() {
    return model.forward(roots.iron()).plus(-1, objective.problem().data());
  }

  /**
   * Finds μ and the points, under the smooth price.
   *
   * @param steps counts one step, and says whether it may be taken
   * @return false if the steps ran out
   */
  boolean draft(BooleanSupplier steps) {
    boolean reached = (sketched || sketch(steps)) && descend(Tuning.DRAFT_TOLERANCE, steps);
    while (reached && !held && (condense() || lower())) {
      reached = descend(Tuning.DRAFT_TOLERANCE, steps);

      // Steps are slow to place a bright point, and what it left would be drawn as tissue.
      if (excess() > 0) {
        polish();
      }
    }
    drafted = reached && !held;
    return reached;
  }

  /** Goes to the minimum under the final price. The tolerance is the {@link StopRule}'s. */
  boolean finish(double lambda, double tolerance, BooleanSupplier steps) {
    if (!price.equals(lastPrice)) {
      held = false;
      if (!drafted && !draft(steps)) {
        return false;
      }
      price = lastPrice;
      penalty = descent(objective.problem().data(), roots).penalty();
      // γ was found under the draft's price, so only the model's error may raise μ.
      double raised = Math.min(SparsityWeight.STAGE, balance() * excess() / evidence(excess()));
      sparsity *= balance() < 1 ? balance() : Math.max(1, raised);
    }
    this.lambda = lambda;
    // In steps of √2, so that rounding in the data does not move μ.
    sparsity =
        standsForPoints()
            ? sparsity
            : Math.pow(2, Math.rint(2 * Math.log(sparsity) / Math.log(2)) / 2);
    boolean reached = descend(tolerance, steps);
    if (lambda == 0) {
      polish();
    }
    return reached;
  }

  /** Settles the points among their voxels. */
  private void polish() {
    if (roots.voxels().length > 0) {
      Polish.points(objective, roots, residual, new Penalty(objective.weights().mu(sparsity), 0));
      residual = misfit();
    }
  }

  /**
   * Solves on the coarse lattice, and moves to the mesh. A twin follows on data with more noise,
   * and γ is how much of that noise it takes up (Ramani, Blu and Unser 2008).
   */
  private boolean sketch(BooleanSupplier steps) {
    // From even iron under a low μ, the first steps would draw what no later ones undo.
    double first = sparsity;
    sparsity = Math.max(first, objective.weights().resolving());
    boolean reached = descend(Tuning.DRAFT_TOLERANCE, steps);
    while (sparsity > first) {
      sparsity = Math.max(first, sparsity / SparsityWeight.STAGE);
      reached = reached && descend(Tuning.DRAFT_TOLERANCE, steps);
    }
    Planes probe = Scales.signs(residual.shape(), 0);
    Planes noisier = objective.problem().data().plus(1, probe);
    Roots twin = roots.copy();
    while (reached && lower()) {
      RootDescent follower = descent(noisier, twin);
      reached = descend(Tuning.DRAFT_TOLERANCE, steps, follower);
      freedom = Math.max(1, follower.residual().plus(1, probe).plus(-1, residual).dot(probe));
    }
    sketched = true;
    roots =
        roots.refined(
            roots.boxAbove(distrust * Roughness.faint(objective, roots), objective.mesh()));
    model = objective.problem().model().restrictedTo(roots.lattice());
    return reached;
  }

  /**
   * Proposes points; false if there are none. The field had strained to draw them, and what it put
   * into unseen places for that fades only under a higher μ.
   */
  private boolean condense() {
    Roots before = roots;
    roots =
        new Condensation(
                roots,
                model,
                residual,
                // A wrong model raises μ, and is no evidence that a hill is a point.
                objective.weights().mu(sparsity) * evidence(0) / evidence(excess()),
                objective.problem().relativeSteps())
            .points(objective.weights().limit(), hills);
    if (roots.voxels().length == before.voxels().length) {
      return false;
    }
    double share = 1 - Math.pow(roots.field().norm() / before.field().norm(), 2);
    Elementwise.blendAll(
        roots.field().data(), Math.sqrt(1 - share * share), 0, roots.field().data());
    residual = misfit();
    sparsity = Math.max(sparsity, Math.min(SparsityWeight.ABOVE_NOISE / 2, sparsity * balance()));
    return true;
  }

  private RootDescent descent(Planes data, Roots moved) {
    return new RootDescent(
        objective,
        model,
        transfer,
        data,
        moved,
        new RootDescent.Weights(price, sparsity, lambda, distrust));
  }

  /**
   * Until a round of steps gains less than some share of a draft's penalty. Under the final price
   * the share is of what chance does to the objective F: √F by noise, and more by a wrong model.
   * The misfit of a high λ is no chance.
   */
  private boolean descend(double tolerance, BooleanSupplier steps, RootDescent... followers) {
    RootDescent descent = descent(objective.problem().data(), roots);
    residual = descent.residual();

    double value = descent.value();
    do {

      for (int step = 0; step < Tuning.FIELD_STEPS; step++) {
        if (!steps.getAsBoolean()) {
          return false;
        }
        descent.step();
        Arrays.stream(followers).forEach(RootDescent::step);
      }
      descent.reweigh();
      Arrays.stream(followers).forEach(RootDescent::reweigh);
      penalty = descent.penalty();
      gain = value - descent.value();
      value -= gain;
    } while (gain >= tolerance * (price.equals(lastPrice) ? chance(value) : Math.max(1, penalty)));
    return true;
  }

  private double chance(double value) {
    return Math.sqrt(value) + Significance.dispersion(0, lambda > 0 ? 0 : excess());
  }

  /** Lowers μ towards the evidence's value; false if it is within one of its last steps, of √2. */
  private boolean lower() {
    double factor = balance();
    if (!(factor < Math.sqrt(0.5))) {
      return false;
    }
    sparsity *= Math.max(1 / SparsityWeight.STAGE, factor);
    return true;
  }

  /** The factor on μ that the evidence asks for, scaled as the user has scaled the points' μ. */
  private double balance() {
    SparsityWeight weights = objective.weights();
    return weights.sparsity() / weights.usualSparsity() * evidence(excess()) / penalty;
  }

  private double excess() {
    return Math.max(0, Problem.beyondNoise(residual));
  }

  /**
   * The penalty that the evidence asks for. The image takes up about as much of the model's error
   * as it leaves in the residual. To that adds what no model gets right, which on the coarse
   * lattice is twice the energy.
   */
  private double evidence(double excess) {
    // A mesh's error grows with the square of its step; the usual step is a third of a length.
    Vec3 steps = objective.problem().relativeSteps();
    double coarseness =
        objective.problem().resolvedAxes().stream()
            .mapToDouble(axis -> Math.pow(3 * steps.get(axis), 2))
            .average()
            .orElse(1);
    double floor =
        Math.pow(
            Problem.LEAST_ERROR * Math.max(1, coarseness) * objective.problem().data().norm(), 2);
    return freedom + 2 * excess + (sketched ? floor / 2 : floor);
  }

  FieldCosts costs() {
    return new FieldCosts(penalty, gain, freedom);
  }

  /** Aρ − d. */
  Planes residual() {
    return residual;
  }

  /** The iron on the mesh. The field never quite reaches zero, so its last traces are dropped. */
  Planes image() {
    Roots fine = sketched ? roots : roots.refined(Lattice.all(objective.mesh()));
    Planes iron = fine.iron();
    double trace = Tuning.TRACE * distrust * Roughness.faint(objective, fine);
    for (float[] plane : iron.data()) {
      for (int i = 0; i < plane.length; i++) {
        plane[i] = plane[i] < trace ? 0 : plane[i];
      }
    }
    Planes image = Planes.zeros(objective.mesh());
    fine.lattice().place(iron, image);
    return image;
  }
}
