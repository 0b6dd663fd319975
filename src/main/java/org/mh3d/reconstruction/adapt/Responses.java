package org.mh3d.reconstruction.adapt;

import java.util.function.Function;
import org.mh3d.base.Planes;

/**
 * How the signal of a unit of iron at each site answers to each parameter. This is the costly part
 * of a {@link Linearisation}, and changes slowly. Site s's parameter p is number s·count + p.
 *
 * @param squares by site, its signal's energy
 * @param gains how each parameter changes the logarithm of that signal
 * @param overlaps those of the parameters' signals, less what other iron could give
 * @param products those of each parameter's signal with a residual that no iron can lessen
 */
record Responses(
    double[] squares, double[] gains, double[][] overlaps, Function<Planes, double[]> products) {}
