package org.mh3d.io.medical;

/**
 * A label that is more than its voxels' value: it has a name, or a number that float32 cannot hold.
 *
 * @param layer the frame that holds it, from 0; segments that overlap are in different layers
 * @param value what its voxels hold
 * @param number what the file calls it
 * @param name may be empty
 */
public record Segment(int layer, float value, long number, String name) {
  /** Up to here float32 holds every whole number. */
  public static final float EXACT = 1 << 24;
}
