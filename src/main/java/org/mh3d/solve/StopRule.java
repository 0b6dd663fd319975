package org.mh3d.solve;

/**
 * When a solver ends.
 *
 * @param tolerance the largest relative change of any local amount over one round of steps; 0 runs
 *     to the cap
 */
public record StopRule(int cap, double tolerance) {}
