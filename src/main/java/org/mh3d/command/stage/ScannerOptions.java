package org.mh3d.command.stage;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.command.option.Section;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.Mh3dCommand;
import org.mh3d.io.Frames;
import org.mh3d.io.ScanOptions;
import org.scijava.plugin.Parameter;

/** Scanner values, for a source that lacks them or has them wrong. */
@Section("Scanner")
public abstract class ScannerOptions extends Mh3dCommand {
  @Parameter(
      label = "Gradient x,y,z (T/m)",
      required = false,
      description =
          "The selection field's gradient as x,y,z in T/m, with signs. Default: from the file.")
  private @Nullable String gradient;

  @Parameter(
      label = "Drive amplitude (mT)",
      required = false,
      style = Style.POSITIVE,
      description = "The drive field's peak in mT. Default: from the file.")
  private @Nullable Double driveAmplitude;

  @Parameter(
      label = "Drive axis",
      required = false,
      choices = {"auto", "x", "y", "z"},
      description = "The direction of the drive field; auto takes it from the file.")
  private String driveAxis = "auto";

  @Parameter(
      label = "Drive frequency (Hz)",
      required = false,
      style = Style.POSITIVE,
      description = "The drive's frequency in Hz. Default: from the file.")
  private @Nullable Double driveFrequency;

  @Parameter(
      label = "Receive axes",
      required = false,
      description =
          "The direction of each receive channel, such as z or x,z. Default: x,y,z for three channels, the drive axis for one.")
  private @Nullable String receiveAxes;

  @Parameter(
      label = "Angles (°)",
      required = false,
      description =
          "The magnet's angle for each file of a field-free line, in degrees, such as 0,30,75 or 0:10:170. If the sample was turned, reverse the signs. Default: from the files.")
  private @Nullable String angles;

  @Parameter(
      label = "Bore",
      required = false,
      choices = {"auto", "x", "y", "z"},
      description =
          "The axis about which a field-free line turns; auto takes it from the file, or else z if a drive lies along it.")
  private String bore = "auto";

  /** The scanner values that the user gave, with all frames averaged. */
  protected ScanOptions scannerValues() {
    return new ScanOptions(
        given(gradient).map(text -> Values.vector("gradient", text)),
        optional(driveAmplitude),
        axis(driveAxis),
        optional(driveFrequency),
        given(receiveAxes).map(text -> Values.axes("receive_axes", text)).orElse(List.of()),
        Frames.ALL,
        false,
        axis(bore),
        given(angles).map(text -> Values.series("angles", text)).orElse(List.of()));
  }

  private static Optional<Axis> axis(String choice) {
    return choice.equals("auto")
        ? Optional.empty()
        : Optional.of(Values.constant(Axis.class, choice));
  }

  @Override
  protected void prepare(Door door) {
    scannerValues();
  }
}
