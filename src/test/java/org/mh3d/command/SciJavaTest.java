package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ij.ImagePlus;
import ij.process.FloatProcessor;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.Vials;
import org.mh3d.base.BadInputException;
import org.mh3d.command.support.OpenImages;
import org.mh3d.io.Samples;
import org.mh3d.io.image.ImagePluses;
import org.scijava.Context;
import org.scijava.command.CommandModule;
import org.scijava.command.CommandService;
import org.scijava.io.AbstractIOPlugin;
import org.scijava.io.IOPlugin;
import org.scijava.io.IOService;
import org.scijava.io.location.Location;
import org.scijava.plugin.PluginInfo;
import org.scijava.plugin.PluginService;

class SciJavaTest {
  @Test
  void theCommandServiceRunsACommandAndGetsItsImage() throws Exception {
    try (Context context = new Context(CommandService.class)) {
      CommandModule module =
          context
              .service(CommandService.class)
              .run(
                  ReconstructCommand.class,
                  true,
                  "scan",
                  new File("test-data/small-vials.mdf"),
                  "calibration",
                  new File(Vials.POINT))
              .get();
      Vials.assertAmounts(
          Vials.amounts(ImagePluses.read((ImagePlus) module.getOutput("resultImage")).volume(0)),
          1);
    }
  }

  @Test
  void aScriptPassesAnImageInAndGetsOneBack() throws Exception {
    ImagePlus iron = ImagePluses.from(Samples.iron());
    try (Context context = new Context(CommandService.class)) {
      CommandService commands = context.service(CommandService.class);
      assertThat(
              commands
                  .run(ProjectCommand.class, true, "inputImage", iron)
                  .get()
                  .getOutput("furtherImages"))
          .asInstanceOf(InstanceOfAssertFactories.list(ImagePlus.class))
          .singleElement()
          .matches(figure -> figure.getTitle().endsWith("-projections"));
      assertThatThrownBy(() -> commands.run(ProjectCommand.class, true, "image", iron).get())
          .rootCause()
          .hasMessageContaining("inputImage");
    }
  }

  /** The working directory holds test-data, and iron images in it. */
  @ParameterizedTest
  @ValueSource(strings = {"", "o*", "test-data", "test-data/formats/*.tif", "pom.xml"})
  void anImageThatIsHandedOverIsNeverSoughtByItsName(String title) throws Exception {
    ImagePlus iron = ImagePluses.from(Samples.iron());
    iron.setTitle(title);
    try (Context context = new Context(CommandService.class)) {
      CommandModule module =
          context
              .service(CommandService.class)
              .run(MeasureCommand.class, true, "inputImage", iron)
              .get();
      assertThat(String.valueOf(module.getOutput("resultText")).lines())
          .hasSize(3)
          .anyMatch(line -> line.startsWith("7020 "));
    }
  }

  @Test
  void aFormatThatImageJLacksOpensThroughTheIoService(@TempDir Path folder) throws IOException {
    String file = Files.write(folder.resolve("image.odd"), new byte[] {0, 1, 2}).toString();
    assertThatThrownBy(() -> OpenImages.find(file, Optional::empty))
        .hasMessageContaining("not in a format");
    try (Context context = new Context(IOService.class, org.scijava.convert.ConvertService.class)) {
      context.service(IOService.class).getInstances();
      context
          .service(PluginService.class)
          .addPlugin(new PluginInfo<>(OddFormat.class, IOPlugin.class));
      assertThat(OpenImages.find(file, () -> Optional.of(context)).getTitle()).isEqualTo("odd");
      String cut = Files.write(folder.resolve("cut.odd"), new byte[] {0}).toString();
      assertThatThrownBy(() -> OpenImages.find(cut, () -> Optional.of(context)))
          .isInstanceOf(BadInputException.class)
          .hasMessageContaining("damaged");
    }
  }

  /** Stands for SCIFIO. */
  public static final class OddFormat extends AbstractIOPlugin<ImagePlus> {
    @Override
    public Class<ImagePlus> getDataType() {
      return ImagePlus.class;
    }

    @Override
    public boolean supportsOpen(Location source) {
      return source.getName().endsWith(".odd");
    }

    @Override
    public ImagePlus open(Location source) {
      if (source.getName().startsWith("cut")) {
        throw new IllegalArgumentException("Invalid strip offset");
      }
      return new ImagePlus("odd", new FloatProcessor(2, 2));
    }
  }
}
