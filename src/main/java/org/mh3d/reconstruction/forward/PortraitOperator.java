package org.mh3d.reconstruction.forward;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Memory;
import org.mh3d.base.Planes;
import org.mh3d.calibration.Calibration;
import org.mh3d.operator.Diagonal;
import org.mh3d.operator.LinearOperator;
import org.mh3d.physics.ScannerFields;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.ForwardModel;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.Psfs;
import org.mh3d.reconstruction.band.BandConvolution;
import org.mh3d.reconstruction.band.FrequencyBand;
import org.mh3d.reconstruction.band.Synthesis;
import org.mh3d.scan.Channel;

/** A = P·H·B: from iron on the mesh to in-phase portraits, in volts. */
public final class PortraitOperator {

  private final LinearOperator analysis;
  private final List<BandConvolution.Term> terms;
  private final int inputs;
  private final int channels;
  private final Synthesis synthesis;
  private final FrequencyBand.Compressed compressed;

  /** Takes the PSFs given, or else the calibration's exact ones. */
  public PortraitOperator(
      Mesh mesh,
      Portraits portraits,
      Calibration calibration,
      Optional<Psfs> psfs,
      ScannerFields fields) {
    List<Channel> names = portraits.channels().stream().map(Portrait::channel).toList();
    channels = names.size();
    FrequencyBand band =
        mesh.bandTo(Axis.ALL.stream().map(portraits.grid()::along).toArray(double[][]::new));
    Memory.require(
        Float.BYTES
            * (fields.coil().isPresent() || psfs.isPresent() ? 24.0 : 10.0)
            * band.shape().voxels()
            * channels,
        "A model of " + band.shape() + " frequencies in " + channels + " channels",
        "Lower padding, ask for fewer harmonics");
    CoilInputs coilInputs = new CoilInputs(portraits.scanner(), fields, mesh.grid());
    inputs = coilInputs.count();
    analysis = coilInputs.into(band);
    terms =
        psfs.isPresent()
            ? PsfSpectra.sampled(psfs.get(), names, coilInputs, band)
            : PsfSpectra.exact(calibration, portraits.scanner(), names, coilInputs, band);
    synthesis = band.synthesis();
    compressed = band.compressed(channels);
  }

  /** The channels' portraits, stacked. */
  public LinearOperator operator() {
    return operator(synthesis, terms);
  }

  private LinearOperator operator(Synthesis way, List<BandConvolution.Term> spectra) {
    return way.of(spectra, inputs, channels).after(analysis);
  }

  /** Weighs each channel, and leaves out pixels that are NaN. */
  ForwardModel.Whitened weighted(Portraits portraits, double[] weights) {
    List<BandConvolution.Term> spectra =
        terms.stream()
            .map(
                term ->
                    new BandConvolution.Term(
                        term.input(), term.output(), term.spectrum().times(weights[term.output()])))
            .toList();
    Planes data =
        Planes.stack(
            IntStream.range(0, channels)
                .mapToObj(c -> portraits.channels().get(c).inPhase().times(weights[c]))
                .toList());
    if (portraits.removedOffset() != PortraitSettings.Offset.NONE) {
      OffsetBlind blind = new OffsetBlind(portraits);
      return new ForwardModel.Whitened(
          blind.after(operator(synthesis, spectra)), blind.forward(data));
    }
    if (!Double.isNaN(data.sum())) {
      return new ForwardModel.Whitened(
          operator(compressed.synthesis(), spectra), compressed.ofData().forward(data));
    }
    Planes known = data.copy();
    for (float[] plane : known.data()) {
      for (int i = 0; i < plane.length; i++) {
        plane[i] = Float.isNaN(plane[i]) ? 0 : 1;
      }
    }
    return new ForwardModel.Whitened(
        new Diagonal(List.of(known)).after(operator(synthesis, spectra)), data.withoutGaps());
  }
}
