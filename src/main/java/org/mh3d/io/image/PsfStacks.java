package org.mh3d.io.image;

import ij.ImagePlus;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.io.json.CalibrationJson;
import org.mh3d.physics.PsfKind;
import org.mh3d.reconstruction.Psfs;
import org.mh3d.scan.Channel;

/** PSFs as hyperstacks: a channel for each harmonic and field component, with their calibration. */
public final class PsfStacks {
  /** What the record of PSFs says that it holds. */
  public static final String CONTENT = "psf";

  /** The record's key for the calibration that goes with an image, as JSON. */
  public static final String CALIBRATION_KEY = "calibration_json";

  private static final String KIND_KEY = "psf_kind";
  private static final String CHAIN_KEY = "receive_chain_known";

  /** In voxels: how far the centre may be from the origin. */
  private static final double CENTRED = 1e-3;

  private PsfStacks() {}

  /** PSFs that were made from scanner values alone do not know the receive chain. */
  public static Hyperstack of(String title, Psfs psfs, boolean chainKnown, ImageRecord record) {
    Calibration calibration = psfs.calibration();
    List<Hyperstack.Layer> layers =
        psfs.images().stream()
            .map(
                psf ->
                    new Hyperstack.Layer(
                        label(psf.channel(), psf.component(), calibration), psf.values()))
            .toList();
    return new Hyperstack(
        title,
        psfs.grid(),
        Hyperstack.sliceAxisOf(calibration.scanner()),
        layers,
        1,
        List.of(),
        calibration.isQuantitative() ? "V/" + Hyperstack.MICROGRAMS : Hyperstack.ARBITRARY,
        Look.SIGNED,
        record
            .with(KIND_KEY, psfs.kind().name().toLowerCase(Locale.ROOT))
            .with(CHAIN_KEY, Boolean.toString(chainKnown))
            .with(CALIBRATION_KEY, CalibrationJson.line(calibration)));
  }

  /** Whether the PSFs' calibration holds phases that were measured. */
  public static boolean hasReceiveChain(ImagePlus image) {
    return Boolean.parseBoolean(ImagePluses.record(image).get(CHAIN_KEY).orElse(""));
  }

  private static String label(Channel channel, Axis component, Calibration calibration) {
    return channel.label(calibration.scanner()) + " PSF b" + component;
  }

  /** The PSFs as edited: channels are known by their labels. */
  public static Psfs read(ImagePlus image) {
    String name = image.getTitle();
    ImageRecord record = ImagePluses.record(image);
    if (!record.holds(CONTENT)) {
      throw new BadInputException(
          name + " has no record of PSFs; give an image that the psf command made.");
    }
    if (ImagePluses.record(image).cameThroughScifio()) {
      throw ImagePluses.lostToScifio(image);
    }
    ImagePluses.requireFloats(image);
    Calibration calibration = CalibrationJson.parse(record.get(CALIBRATION_KEY).orElse(""), name);
    Hyperstack stack = ImagePluses.read(image);
    Map<String, Planes> unclaimed = new LinkedHashMap<>();
    stack.layers().forEach(layer -> unclaimed.put(layer.label(), layer.values()));
    List<Psfs.Image> images = new ArrayList<>();
    for (Gain gain : calibration.gains()) {
      for (Axis component : Axis.ALL) {
        Planes values = unclaimed.remove(label(gain.channel(), component, calibration));
        if (values != null) {
          images.add(new Psfs.Image(gain.channel(), component, values));
        }
      }
    }
    boolean labelsMixed =
        IntStream.range(0, image.getStackSize())
            .anyMatch(
                plane ->
                    !ImagePluses.label(image, plane + 1)
                        .equals(ImagePluses.label(image, plane % image.getNChannels() + 1)));
    if (images.size() != stack.layers().size() || labelsMixed) {
      throw new BadInputException(
          name
              + " needs a label of its own on each channel, such as \"h3 PSF bz\". Make the PSFs again, and edit them with tools that keep the labels.");
    }
    if (images.stream().anyMatch(psf -> !Double.isFinite(psf.values().sum()))) {
      throw new BadInputException(name + " holds NaN or infinite values; set them to 0.");
    }
    PsfKind kind =
        Arrays.stream(PsfKind.values())
            .filter(known -> known.name().equalsIgnoreCase(record.get(KIND_KEY).orElse("")))
            .findFirst()
            .orElse(PsfKind.MEASURED);
    return new Psfs(name, kind, calibration, Grid.of(axis -> centred(stack, axis)), images);
  }

  private static GridAxis centred(Hyperstack stack, Axis axis) {
    GridAxis along = stack.grid().get(axis);
    if (along.size() % 2 == 0 || Math.abs(along.centreMm()) > CENTRED * along.stepMm()) {
      throw new BadInputException(
          stack.title()
              + " runs from "
              + Numbers.brief(along.firstMm())
              + " to "
              + Numbers.brief(along.lastMm())
              + " mm along "
              + axis
              + ", and PSFs need 0 in their middle voxel. Crop them equally on both sides.");
    }
    return GridAxis.centred(0, along.stepMm(), along.size());
  }
}
