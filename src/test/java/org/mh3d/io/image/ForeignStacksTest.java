package org.mh3d.io.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ij.ImagePlus;
import ij.ImageStack;
import ij.io.FileInfo;
import ij.io.FileSaver;
import ij.io.TiffEncoder;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.base.Axis;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;

/** Stacks that other programs saved as TIFF or ICS. */
class ForeignStacksTest {
  @TempDir Path folder;

  /** Each plane holds one level, in pixels of 0.5 mm. */
  private static ImagePlus stack(int... levels) {
    ImageStack stack = new ImageStack(2, 2);
    Arrays.stream(levels).forEach(v -> stack.addSlice(null, new float[] {v, v, v, v}));
    ImagePlus image = new ImagePlus("stack", stack);
    image.getCalibration().setUnit("cm");
    image.getCalibration().pixelWidth = 0.05;
    image.getCalibration().pixelHeight = 0.05;
    return image;
  }

  private Path tiff(String name, String description, int... levels) throws IOException {
    FileInfo planes = stack(levels).getFileInfo();
    planes.description = description;
    try (OutputStream out = Files.newOutputStream(folder.resolve(name))) {
      new TiffEncoder(planes).write(out);
    }
    return folder.resolve(name);
  }

  private static ImagePlus open(Path path) {
    return ImageFiles.open(path).orElseThrow();
  }

  private static List<Integer> levels(ImagePlus image) {
    return IntStream.rangeClosed(1, image.getStackSize())
        .mapToObj(plane -> (int) ImagePluses.pixels(image, plane)[0])
        .toList();
  }

  @Test
  void anOmeTiffHasItsAxesAndSizesInItsXml() throws IOException {
    String xml =
        "<OME><Image><Pixels DimensionOrder=\"XYTZC\" SizeZ=\"3\" SizeC=\"1\" SizeT=\"2\""
            + " PhysicalSizeX=\"250\" PhysicalSizeY=\"0.5\" PhysicalSizeYUnit=\"mm\""
            + " PhysicalSizeZ=\"2000\" PhysicalSizeZUnit=\"&#181;m\"/></Image></OME>\0";
    ImagePlus image = open(tiff("a.ome.tif", xml, 10, 20, 11, 21, 12, 22));
    assertThat(levels(image)).containsExactly(10, 11, 12, 20, 21, 22);
    assertThat(ImagePluses.read(image).frames()).isEqualTo(2);
    assertThat(ImagePluses.read(image).grid().stepsMm()).isEqualTo(new Vec3(0.25, 0.5, 2));
    assertThat(FileNotes.warnings(image)).isEmpty();
    Path part = tiff("b.ome.tif", xml, 10, 20, 11);
    assertThatThrownBy(() -> open(part)).hasMessageContaining("lists 6");
  }

  @Test
  void aDepthThatNoTagGivesIsThePixelsSizeAndIsNamed() throws IOException {
    Anatomy pages = Anatomy.of(open(tiff("pages.tif", "from a scanner\0", 1, 2, 3)));
    assertThat(pages.grid().stepsMm()).isEqualTo(new Vec3(0.5, 0.5, 0.5));
    assertThat(pages.warnings()).singleElement().asString().contains("how far apart");
  }

  @Test
  void aFolderOfSlicesIsStackedByNumber() throws IOException {
    for (int k = 8; k < 12; k++) {
      tiff("m7_rec" + k + ".tif", "from a scanner\0", k);
    }
    tiff("m7_preview.tif", "from a scanner\0", 99);
    assertThat(levels(open(folder))).containsExactly(8, 9, 10, 11);
    assertThat(Anatomy.of(open(folder)).grid().stepsMm()).isEqualTo(new Vec3(0.5, 0.5, 0.5));
    Files.delete(folder.resolve("m7_rec9.tif"));
    assertThatThrownBy(() -> open(folder)).hasMessageContaining("m7_rec8.tif and m7_rec10.tif");
  }

  @Test
  void theChannelsOfASingleSliceAreAnAnatomysSlices() {
    ImagePlus channels = stack(1, 2, 3);
    channels.setDimensions(3, 1, 1);
    new FileSaver(channels).saveAsTiff(folder.resolve("ct.tif").toString());
    Anatomy body = Anatomy.of(open(folder.resolve("ct.tif")));
    assertThat(body.grid().shape()).isEqualTo(new Shape(2, 2, 3));
    assertThat(levels(body.image())).containsExactly(1, 2, 3);
  }

  @Test
  void fineSlicesFarFromTheOriginHaveLabelsOfTheirOwn() {
    assertThat(SliceLabels.of(Axis.Z, -120.035)).isEqualTo("z = -120.035 mm");
    assertThat(SliceLabels.of(Axis.Z, 100)).isEqualTo("z = 100 mm");
  }

  @Test
  void anIcsThatIsCutShortNeverReachesScifio() throws IOException {
    String layout = "layout\torder\tbits\tx\ty\nlayout\tsizes\t16\t3\t2\n";
    Path one = Files.writeString(folder.resolve("1.ics"), "\t\nics_version\t1.0\n" + layout);
    Path data = Files.write(folder.resolve("1.ids"), new byte[12]);
    byte[] whole =
        ("\t\nics_version\t2.0\n" + layout + "end\t\n" + "\0".repeat(12))
            .getBytes(StandardCharsets.US_ASCII);
    Path two = Files.write(folder.resolve("2.ics"), whole);
    assertThat(List.of(one, data, two)).allMatch(file -> ImageFiles.open(file).isEmpty());
    Files.write(data, new byte[11]);
    Files.write(two, Arrays.copyOf(whole, whole.length - 1));
    for (Path file : List.of(one, data, two)) {
      assertThatThrownBy(() -> ImageFiles.open(file)).hasMessageContaining("truncated");
    }
  }
}
