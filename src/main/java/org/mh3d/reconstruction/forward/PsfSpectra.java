package org.mh3d.reconstruction.forward;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.mh3d.base.Axis;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.operator.separable.Separable;
import org.mh3d.reconstruction.Psfs;
import org.mh3d.reconstruction.band.BandConvolution;
import org.mh3d.reconstruction.band.FrequencyBand;
import org.mh3d.scan.Channel;

/** PSFs that were given as images, in the band, in volts for a unit of iron. */
final class PsfSpectra {
  /** A PSF's part of some symmetry is left out below this share of the whole. */
  private static final double NEGLIGIBLE = 1e-5;

  private PsfSpectra() {}

  /** Sampled PSFs of any symmetry, taken as zero beyond their edges. */
  static List<BandConvolution.Term> sampled(
      Psfs psfs, List<Channel> channels, CoilInputs inputs, FrequencyBand band) {
    double[][] offsets = new double[3][];
    for (Axis axis : Axis.ALL) {
      double step = psfs.grid().get(axis).stepMm();
      offsets[axis.index()] =
          new GridAxis(0, step, (int) Math.ceil(band.along(axis).reachMm() / step) + 1).positions();
    }
    FrequencyBand.Fitter fitter = band.fitter(offsets);
    List<BandConvolution.Term> terms = new ArrayList<>();
    for (int c = 0; c < channels.size(); c++) {
      Channel channel = channels.get(c);
      for (CoilInputs.Input input : inputs.of(channel.pass(), channel.receiver())) {
        Planes psf = psfs.image(channel, input.component());
        double whole = psf.norm();
        for (int symmetry = 0; symmetry < 8; symmetry++) {
          int bits = symmetry;
          Set<Axis> odd =
              Axis.ALL.stream()
                  .filter(axis -> (bits >> axis.index() & 1) == 1)
                  .collect(Collectors.toSet());
          Planes part =
              Separable.of(
                      axis ->
                          mirror(
                              offsets[axis.index()].length,
                              psf.shape().size(axis),
                              odd.contains(axis)),
                      1)
                  .forward(psf);
          if (part.norm() > NEGLIGIBLE * whole) {
            terms.add(new BandConvolution.Term(input.index(), c, fitter.of(part, odd)));
          }
        }
      }
    }
    return terms;
  }

  /** Takes the even or odd part of a centred line, from zero up. */
  private static double[][] mirror(int offsets, int size, boolean odd) {
    double[][] mirror = new double[offsets][size];
    for (int i = 0; i < offsets && i <= size / 2; i++) {
      mirror[i][size / 2 + i] += 0.5;
      mirror[i][size / 2 - i] += odd ? -0.5 : 0.5;
    }
    return mirror;
  }
}
