package org.mh3d.solve;

/**
 * When a solver ends.
 *
 * @param cap the most steps
 * @param tolerance the limit of the solver's own measure of what is left to do; 0 runs to the cap
 */
public record StopRule(int cap, double tolerance) {}
