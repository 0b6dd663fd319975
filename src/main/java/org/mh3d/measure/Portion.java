package org.mh3d.measure;

/**
 * One tracer's part of a region's iron.
 *
 * @param share of all the region's iron; NaN if the scan does not tell
 * @param shareRange its 95% interval, within 0 to 1
 * @param iron in the image's unit; NaN likewise
 */
public record Portion(double share, Interval shareRange, double iron, Interval interval) {}
