package org.mh3d.workflow;

import static org.assertj.core.api.Assertions.assertThat;

import ij.ImagePlus;
import ij.process.FloatProcessor;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.mh3d.Vials;
import org.mh3d.base.Progress;
import org.mh3d.command.Commands;
import org.mh3d.io.ScanOptions;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;

class RequestsTest {
  private static ScanRequest scan(List<Integer> harmonics) {
    return ScanRequest.whole(
        InputFile.of(new File(Vials.POINT)),
        new FilterRequest(ScanOptions.NONE, PortraitSettings.DEFAULT.withHarmonics(harmonics)));
  }

  @Test
  void anEqualRequestIsAnsweredFromMemoryAndAnotherIsNot() {
    PortraitStage stage = new PortraitStage();
    Portraits first = stage.of(scan(List.of(2)), Progress.NONE);
    assertThat(stage.of(scan(List.of(2)), Progress.NONE)).isSameAs(first);
    assertThat(stage.of(scan(List.of(3)), Progress.NONE).harmonics()).containsExactly(3);
  }

  @Test
  void anImageIsTheSameInputUntilItIsEdited() {
    ImagePlus map = new ImagePlus("coil", new FloatProcessor(2, 2));
    InputImage before = InputImage.of(map);
    assertThat(InputImage.of(new ImagePlus("coil", new FloatProcessor(2, 2)))).isEqualTo(before);
    map.getProcessor().setf(0, 1);
    InputImage painted = InputImage.of(map);
    assertThat(painted).isNotEqualTo(before);
    map.getCalibration().pixelWidth = 2;
    assertThat(InputImage.of(map)).isNotEqualTo(painted);
  }

  @Test
  void theOptionsOfferTheFormatsThatCanBeWritten() {
    List<String> written =
        Stream.of(IronFormat.values()).flatMap(format -> format.extensions().stream()).toList();
    assertThat(Commands.named("reconstruct").options().find("output").orElseThrow().extensions())
        .containsExactlyInAnyOrderElementsOf(written);
    assertThat(Commands.named("batch").options().find("format").orElseThrow().choices())
        .isSubsetOf(written);
    assertThat(IronFormat.of(Path.of("a.tif.MDF"))).isEqualTo(IronFormat.MDF);
    assertThat(IronFormat.of(Path.of("mdf"))).isEqualTo(IronFormat.TIFF);
  }
}
