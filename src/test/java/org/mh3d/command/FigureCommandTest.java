package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.base.Affine;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.TiffWriter;
import org.mh3d.io.medical.Coordinates;
import org.mh3d.io.medical.MedicalImage;
import org.mh3d.io.medical.NiftiWriter;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

class FigureCommandTest {
  /** Inferno, half way up. */
  private static final int HALF = 0xbc3754;

  private static final Vec3 SOURCE = new Vec3(11, -5, 7);
  private static final Vec3 SIZE = new Vec3(40, 20, 32);
  private static final List<Vec3> MARKERS =
      List.of(SOURCE, new Vec3(-13, 5, 9), new Vec3(-7, -3, -11), new Vec3(3, 5, -3));

  @TempDir Path folder;

  /** Cubes of 6 mm with 1 µg/mm³, or squares with 1 µg/mm², in a field about the origin. */
  private static Volume cubes(double step, boolean flat, List<Vec3> centres) {
    Grid grid =
        new Grid(
            GridAxis.centred(0, step, (int) (SIZE.x() / step)),
            GridAxis.centred(0, step, (int) (SIZE.y() / step)),
            GridAxis.centred(0, step, flat ? 1 : (int) (SIZE.z() / step)));
    Volume iron = Volume.zeros(grid);
    for (int voxel = 0; voxel < grid.shape().voxels(); voxel++) {
      for (Vec3 centre : centres) {
        Vec3 off = grid.at(voxel).minus(centre);
        if (Math.abs(off.x()) < 3 && Math.abs(off.y()) < 3 && (flat || Math.abs(off.z()) < 3)) {
          iron.values().add(voxel, Math.pow(step, flat ? 2 : 3));
        }
      }
    }
    return iron;
  }

  private Path iron(String name, double step, boolean flat, List<Vec3> centres) throws IOException {
    Path file = folder.resolve(name + ".tif");
    TiffWriter.write(
        Hyperstack.of(
            name, cubes(step, flat, centres), Hyperstack.MICROGRAMS, ImageRecord.of("iron")),
        file);
    return file;
  }

  private Path iron(String name, double step) throws IOException {
    return iron(name, step, false, List.of(SOURCE));
  }

  private static String[] figure(String... options) {
    return Stream.concat(Stream.of("figure"), Stream.of(options)).toArray(String[]::new);
  }

  private Element svg(String... options) throws Exception {
    Path file = folder.resolve("figure.svg");
    Cli.ok(
        figure(
            Stream.concat(Stream.of(options), Stream.of("range=2", "dpi=100", "output=" + file))
                .toArray(String[]::new)));
    return DocumentBuilderFactory.newInstance()
        .newDocumentBuilder()
        .parse(file.toFile())
        .getDocumentElement();
  }

  private static List<Element> all(Element svg, String tag) {
    NodeList nodes = svg.getElementsByTagName(tag);
    return IntStream.range(0, nodes.getLength()).mapToObj(i -> (Element) nodes.item(i)).toList();
  }

  private static List<String> words(Element svg) {
    return all(svg, "text").stream().map(Element::getTextContent).toList();
  }

  private static double number(Element element, String name) {
    return Double.parseDouble(element.getAttribute(name));
  }

  /** The colour at shares of a panel's width and height. */
  private static int colour(Element svg, int panel, double across, double down) throws IOException {
    String data = all(svg, "image").get(panel).getAttribute("xlink:href");
    BufferedImage pixels =
        ImageIO.read(
            new ByteArrayInputStream(
                Base64.getDecoder().decode(data.substring(data.indexOf(',') + 1))));
    return 0xffffff
        & pixels.getRGB((int) (across * pixels.getWidth()), (int) (down * pixels.getHeight()));
  }

  @Test
  void oneConcentrationHasOneColourWhateverTheVoxelsAndTheBarHasItsLength() throws Exception {
    Element svg = svg("image=" + iron("fine", 1) + "," + iron("coarse", 2), "titles=<a> & b;µ");
    for (int panel = 0; panel < 2; panel++) {
      assertThat(colour(svg, panel, 0.5 + 11 / 40.0, 0.5 - 7 / 32.0)).isEqualTo(HALF);
      assertThat(colour(svg, panel, 0.5 + 11 / 40.0, 0.5 + 7 / 32.0)).isEqualTo(0x000004);
    }
    assertThat(words(svg)).contains("<a> & b", "µ", "Iron (µg/mm³)", "0", "2", "10 mm");
    assertThat(svg.getAttribute("width")).isEqualTo("180.000mm");
    List<Element> lines = all(svg, "line");
    Element bar = lines.get(lines.size() - 1);
    assertThat((number(bar, "x2") - number(bar, "x1")) / number(all(svg, "image").get(0), "width"))
        .isCloseTo(10 / SIZE.x(), within(1e-4));
  }

  @Test
  void aPngHasItsSizeInPrintAndTheLayoutOfTheSvg() throws Exception {
    String image = "image=" + iron("one", 2);
    Element panel = all(svg(image, "along=z"), "image").get(0);
    Path file = folder.resolve("figure.png");
    Cli.ok(figure(image, "along=z", "range=2", "dpi=254", "output=" + file));
    BufferedImage png = ImageIO.read(file.toFile());
    assertThat(png.getWidth()).isEqualTo(850);
    byte[] bytes = Files.readAllBytes(file);
    int chunk = new String(bytes, StandardCharsets.ISO_8859_1).indexOf("pHYs");
    assertThat(ByteBuffer.wrap(bytes).getInt(chunk + 4)).isEqualTo(10_000);
    double x = number(panel, "x") + (0.5 + 11 / 40.0) * number(panel, "width");
    double y = number(panel, "y") + (0.5 + 5 / 20.0) * number(panel, "height");
    assertThat(png.getRGB((int) (x * 254 / 72), (int) (y * 254 / 72)) & 0xffffff).isEqualTo(HALF);
  }

  @Test
  void aSliceShowsOnlyItsPlaneAndATurnedViewTurns() throws Exception {
    String image = "image=" + iron("one", 2);
    Element found = svg(image, "view=slices", "along=y");
    assertThat(colour(found, 0, 0.5 + 11 / 40.0, 0.5 - 7 / 32.0)).isEqualTo(HALF);
    Element beside = svg(image, "view=slices", "along=y", "at=5");
    assertThat(colour(beside, 0, 0.5 + 11 / 40.0, 0.5 - 7 / 32.0)).isEqualTo(0x000004);
    assertThat(words(beside)).contains("y = 5 mm");
    double room = 2 * 0.03 * 32;
    double across = (11 - 5) / Math.sqrt(2) / (60 / Math.sqrt(2) + room);
    assertThat(colour(svg(image, "view=3d", "turn=45,0"), 0, 0.5 + across, 0.5 - 7 / (32 + room)))
        .isEqualTo(HALF);
  }

  @Test
  void markersBringTheIronOntoACtThatLiesElsewhere() throws Exception {
    Volume bones = cubes(1, false, List.of(new Vec3(11, 0, -11)));
    Affine away = Affine.scaling(new Vec3(1, 1, 1), new Vec3(100, 0, 0));
    Path ct = folder.resolve("ct.nii");
    NiftiWriter.write(
        new MedicalImage(
            List.of(bones.values()), away.after(Affine.of(bones.grid())), Coordinates.RAS, "", ""),
        "",
        ct,
        false);
    Element svg =
        svg(
            "image=" + iron("marked", 2, false, MARKERS),
            "anatomy=" + ct,
            "landmarks=111,-5,7;87,5,9;93,-3,-11;103,5,-3",
            "along=y");
    assertThat(colour(svg, 0, 0.5 + 11 / 40.0, 0.5 - 7 / 32.0)).isEqualTo(HALF);
    assertThat(colour(svg, 0, 0.5 + 11 / 40.0, 0.5 + 11 / 32.0)).isEqualTo(0xd7d7d7);
  }

  @Test
  void markersGiveAPhotographItsSizeAndItsTurn() throws Exception {
    // Upside down, at 4 pixels to the mm, with the origin in its middle and a white upper half.
    BufferedImage photo = new BufferedImage(201, 121, BufferedImage.TYPE_INT_RGB);
    Graphics2D pen = photo.createGraphics();
    pen.setColor(Color.WHITE);
    pen.fillRect(0, 0, 201, 60);
    Path file = folder.resolve("photo.png");
    ImageIO.write(photo, "png", file.toFile());
    String image = "image=" + iron("flat", 1, true, MARKERS);
    Element svg = svg(image, "anatomy=" + file, "landmarks=56,80;152,40;128,72;88,40");
    assertThat(words(svg)).contains("Iron (µg/mm²)");
    assertThat(colour(svg, 0, 56.5 / 201, 80.5 / 121)).isEqualTo(HALF);
    assertThat(colour(svg, 0, 0.9, 0.1)).isEqualTo(0xd9d9d9);
    assertThat(colour(svg, 0, 0.9, 0.9)).isZero();
    assertThat(Cli.refused(figure(image, "anatomy=" + file, "output=" + folder.resolve("a.png"))))
        .contains("has no pixel size");
    byte[] before = Files.readAllBytes(file);
    Cli.refused(
        figure(image + "," + image.substring(6), "anatomy=" + file + "," + file, "output=" + file));
    assertThat(file).hasBinaryContent(before);
  }

  @Test
  void aFolderGivesARowForEachAnimalWithItsDaysInOrder() throws Exception {
    for (String name : List.of("b-day14", "a-day14", "b-day7", "a-day7")) {
      iron(name + "-iron", 2);
    }
    Element svg = svg("image=" + folder);
    assertThat(words(svg)).startsWith("a-day7", "a-day14", "b-day7", "b-day14");
    List<Element> panels = all(svg, "image");
    assertThat(number(panels.get(1), "y")).isEqualTo(number(panels.get(0), "y"));
    assertThat(number(panels.get(2), "x")).isEqualTo(number(panels.get(0), "x"));
  }

  @Test
  void badInputIsNamedAndLeavesNoFile() throws IOException {
    String image = "image=" + iron("one", 2);
    Path output = folder.resolve("figure.png");
    for (List<String> wrong :
        List.of(
            List.of("low < high", image, "range=2,1"),
            List.of("misses the image", image, "view=slices", "at=0,0,99"),
            List.of("view=slices", image, "at=0,0,0"),
            List.of("no frame 2", image, "frames=2"),
            List.of("needs an anatomy", image, "landmarks=a.csv"),
            List.of("matches no image", "image=" + folder + "/*.nii"),
            List.of("give 2 titles", image + "," + iron("two", 2), "titles=a"),
            List.of("one colour bar", image + "," + iron("flat", 2, true, MARKERS)))) {
      String[] words = wrong.toArray(String[]::new);
      words[0] = "output=" + output;
      assertThat(Cli.refused(figure(words))).as(Arrays.toString(words)).contains(wrong.get(0));
    }
    assertThat(output).doesNotExist();
  }
}
