package org.mh3d.reconstruction.forward;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.reconstruction.band.FrequencyBand;
import org.mh3d.reconstruction.band.Spread;

/**
 * The slots by which one part of the PSFs takes one input to its outputs. They differ along the
 * drive alone, so their signal is a sum of products of one function of each axis.
 */
record SlotFamily(PsfKernels kernels, FrequencyBand band, List<Integer> slots) {
  /** Of the slots that are wanted. */
  static List<SlotFamily> of(PsfKernels kernels, FrequencyBand band, IntPredicate wanted) {
    Map<PsfKernels.Slot, List<Integer>> members = new LinkedHashMap<>();
    for (int s = 0; s < kernels.slots().size(); s++) {
      if (wanted.test(s)) {
        members.computeIfAbsent(kernels.slots().get(s).to(0), key -> new ArrayList<>()).add(s);
      }
    }
    return members.values().stream().map(some -> new SlotFamily(kernels, band, some)).toList();
  }

  PsfKernels.Slot first() {
    return kernels.slots().get(slots.get(0));
  }

  int terms() {
    return kernels.terms(first());
  }

  Axis drive() {
    return kernels.drive(first());
  }

  /**
   * Each term's function of an axis, for some iron. Along the drive it is those of all outputs, end
   * to end, with zeros for an output that the PSFs lack.
   */
  double[][] responses(PsfProfiles psfs, Axis axis, Spread iron) {
    if (axis != drive()) {
      return responses(axis, iron);
    }
    int length = band.compressedSize(axis);
    double[][] all = new double[terms()][slots.size() * length];
    for (int member = 0; member < slots.size(); member++) {
      int slot = slots.get(member);
      double[][] own =
          band.responses(kernels.kernel(kernels.slots().get(slot), psfs.slots()[slot]), axis, iron);
      for (int m = 0; m < own.length; m++) {
        System.arraycopy(own[m], 0, all[m], member * length, length);
      }
    }
    return all;
  }

  /** Those across the drive, which are the same for all PSFs. */
  double[][] responses(Axis axis, Spread iron) {
    return band.responses(kernels.kernel(first(), new double[0][]), axis, iron);
  }

  /**
   * Its outputs among stacked ones in their compressed form: by the second axis across the drive,
   * and then the first, a row that is laid out as the {@link #responses} along the drive.
   */
  float[][][] rows(Planes signal, int outputs) {
    List<Planes> own =
        slots.stream().map(s -> signal.part(kernels.slots().get(s).output(), outputs)).toList();
    Shape shape = own.get(0).shape();
    Axis first = drive().others().get(0);
    Axis second = drive().others().get(1);
    int[] steps = {1, shape.nx(), shape.planeSize()};
    int length = shape.size(drive());
    float[][][] rows = new float[shape.size(second)][shape.size(first)][own.size() * length];
    Parallel.forEach(
        own.size(),
        o -> {
          float[] flat = own.get(o).flat();
          for (int j = 0; j < rows.length; j++) {
            for (int i = 0; i < rows[j].length; i++) {
              int from = i * steps[first.index()] + j * steps[second.index()];
              gather(flat, from, steps[drive().index()], rows[j][i], o * length, length);
            }
          }
        });
    return rows;
  }

  private static void gather(float[] values, int from, int step, float[] into, int to, int count) {
    for (int k = 0; k < count; k++) {
      into[to + k] = values[from + k * step];
    }
  }
}
