package org.mh3d.io.medical;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.base.Affine;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.LabelImages;
import org.mh3d.measure.Region;

/** NRRD, MetaImage, Analyze, and NIfTI headers that disagree with themselves. */
class VolumeFormsTest {
  /** Columns run along y, and rows against x. */
  private static final Affine TURNED =
      new Affine(new Vec3(0, 0.5, 0), new Vec3(-2, 0, 0), new Vec3(0, 0, 3), new Vec3(7, -8, 9));

  private static final String NRRD =
      """
      NRRD0004
      # a comment: none
      type: short
      endian: big
      dimension: 3
      sizes: 3 2 2
      space: left-posterior-superior
      space directions: (0,-0.5,0) (2, 0, 0) (0,0,3)
      space origin: (-7,8,9)
      encoding: raw
      type:=another program's key
      """;
  private static final String META =
      """
      ObjectType = Image
      NDims = 3
      DimSize = 3 2 2
      ElementSpacing = 0.5 2 3
      TransformMatrix = 0 -1 0 1 0 0 0 0 1
      Offset = -7 8 9
      BinaryDataByteOrderMSB = True
      ElementType = MET_SHORT
      """;
  private static final int[] VALUES = IntStream.range(0, 12).map(i -> 300 * i - 700).toArray();
  private static final int FORM_CODES = 252;
  private static final int SROW = 280;

  @TempDir Path folder;

  private static byte[] shorts(int... values) {
    ByteBuffer bytes = ByteBuffer.allocate(Short.BYTES * values.length);
    Arrays.stream(values).forEach(value -> bytes.putShort((short) value));
    return bytes.array();
  }

  private static byte[] packed(byte[] plain, boolean gzip) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = gzip ? new GZIPOutputStream(bytes) : new DeflaterOutputStream(bytes)) {
      out.write(plain);
    }
    return bytes.toByteArray();
  }

  private Path file(String name, String text, byte... data) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.writeBytes(text.getBytes(StandardCharsets.UTF_8));
    bytes.writeBytes(data);
    return Files.write(folder.resolve(name), bytes.toByteArray());
  }

  private static MedicalImage read(Path file) {
    return MedicalFiles.read(file).orElseThrow();
  }

  private static void assertHolds(Path file, Affine toRas) {
    MedicalImage image = read(file);
    assertThat(image.shape()).isEqualTo(new Shape(3, 2, 2));
    assertThat(IntStream.range(0, 12).map(i -> (int) image.frames().get(0).get(i)).toArray())
        .containsExactly(VALUES);
    assertThat(image.toRas().isNear(toRas, 1e-5)).as("%s", image.toRas()).isTrue();
  }

  private List<Path> sameVolume() throws IOException {
    byte[] raw = shorts(VALUES);
    file("a b.raw", "two\nlines\nxyz", raw);
    return List.of(
        file("raw.nrrd", NRRD + "\n", raw),
        file("gzip.nrrd", NRRD.replace("raw", "gzip") + "\n", packed(raw, true)),
        file("windows.nrrd", (NRRD + "\n").replace("\n", "\r\n"), raw),
        file("skips.nhdr", NRRD + "line skip: 2\nbyte skip: 3\ndata file: a b.raw"),
        file("end.nhdr", NRRD + "byteskip: -1\ndatafile: ./a b.raw\n"),
        file(
            "ras.nrrd",
            NRRD
                + "space: RAS\nspace units: \"um\" \"um\" \"um\"\nspace origin: (7e3,-8e3,9e3)\n"
                + "space directions: (0,500,0) (-2000,0,0) (0,0,3000)\n\n",
            raw),
        file("raw.mha", META + "ElementDataFile = LOCAL\n", raw),
        file(
            "zlib.mha",
            META + "CompressedData = True\nElementDataFile = LOCAL\n",
            packed(raw, false)),
        file("moved.mhd", META + "HeaderSize = -1\nElementDataFile = C:\\old\\a b.raw\n"));
  }

  @Test
  void everyFormHasEachValueInItsPlace() throws IOException {
    sameVolume().forEach(file -> assertHolds(file, TURNED));
  }

  @Test
  void whatCannotBeReadIsRefusedByName() throws IOException {
    byte[] raw = shorts(VALUES);
    List<List<String>> changes =
        List.of(
            List.of("3 2 2", "3 2 3", "truncated"),
            List.of("3 2 2", "30000 30000 30000", "truncated"),
            List.of("endian: big\n", "", "\"endian\""),
            List.of("(2, 0, 0)", "(2,5, 0, 0,1)", "space directions"),
            List.of("encoding: raw", "encoding: bzip2", "neither as raw nor as gzip"),
            List.of("encoding: raw", "encoding: raw\ndata file: lost.raw", "lost.raw"));
    for (List<String> change : changes) {
      Path file = file("bad.nrrd", NRRD.replace(change.get(0), change.get(1)) + "\n", raw);
      assertThatThrownBy(() -> read(file)).hasMessageContaining(change.get(2));
    }
  }

  @Test
  void aDamagedFileIsReadOrRefused() throws IOException {
    List<Path> samples = new ArrayList<>(sameVolume());
    samples.add(nifti("damaged.nii", header -> {}));
    samples.add(
        Dicom.image(1, 2)
            .with(Tag.SERIES)
            .with(Tag.FRAME_GROUPS, Dicom.frame(0, 1), Dicom.frame(1, 1))
            .save(folder.resolve("d")));
    Random random = new Random(1);
    int refused = 0;
    for (int run = 0; run < Integer.getInteger("mh3d.tries", 400); run++) {
      byte[] bytes = Files.readAllBytes(samples.get(run % samples.size()));
      bytes[random.nextInt(bytes.length)] = (byte) "09-e (,\n\0\u00ff".charAt(random.nextInt(10));
      Cli done =
          Cli.run("export", "image=" + file("damaged", "", bytes), "output=" + folder + "/o.nii");
      assertThat(done.status()).as("run %s: %s", run, done.err()).isIn(0, 2);
      refused += done.status() / 2;
    }
    assertThat(refused).isPositive();
  }

  private Path nifti(String name, Consumer<ByteBuffer> change) throws IOException {
    Planes values = Planes.zeros(new Shape(3, 2, 2));
    IntStream.range(0, 12).forEach(i -> values.add(i, VALUES[i]));
    Path file = folder.resolve(name);
    NiftiWriter.write(
        new MedicalImage(List.of(values), TURNED, Coordinates.RAS, "", ""), "", file, false);
    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
    change.accept(bytes);
    return Files.write(file, bytes.array());
  }

  @Test
  void ofTwoFormsThatDifferSlicersIsTakenAndNamed() throws IOException {
    Path aligned =
        nifti("a.nii", h -> h.putShort(FORM_CODES + 2, (short) 2).putFloat(SROW + 12, 17));
    assertHolds(aligned, TURNED);
    assertThat(read(aligned).warnings()).singleElement().asString().contains("10 mm", "qform is");
    Path scanner = nifti("s.nii", header -> header.putFloat(SROW + 12, 17));
    assertThat(read(scanner).toRas().origin()).isEqualTo(new Vec3(17, -8, 9));
    assertThat(read(nifti("same.nii", header -> {})).warnings()).isEmpty();
  }

  @Test
  void anSformWithNoVoxelSizeGetsItFromTheOtherFields() throws IOException {
    assertHolds(nifti("zeros.nii", header -> header.put(SROW, new byte[48])), TURNED);
    assertHolds(
        nifti(
            "unit.nii",
            header ->
                header
                    .putShort(FORM_CODES, (short) 0)
                    .putFloat(SROW + 4, -1)
                    .putFloat(SROW + 16, 1)
                    .putFloat(SROW + 40, 1)),
        TURNED);
  }

  @Test
  void aPairOpensByEitherFileAndAnalyzeHasNoOrientation() throws IOException {
    byte[] whole = Files.readAllBytes(nifti("whole.nii", header -> header.putFloat(108, 0)));
    Path voxels = file("pair.img", "", Arrays.copyOfRange(whole, whole.length - 48, whole.length));
    whole[345] = 'i';
    assertHolds(file("pair.hdr", "", Arrays.copyOf(whole, 348)), TURNED);
    whole[344] = 0;
    file("pair.hdr", "", Arrays.copyOf(whole, 348));
    assertHolds(voxels, Affine.scaling(new Vec3(0.5, 2, 3), Vec3.ZERO));
    assertThat(read(voxels).coordinates()).isEqualTo(Coordinates.OWN);
  }

  @Test
  void ironOnANiftiWithNoFormHasNoneEither() throws IOException {
    Path ct = nifti("ct.nii", header -> header.putInt(FORM_CODES, 0));
    Path iron = Files.copy(ct, folder.resolve("iron.nii"));
    Path on = folder.resolve("on.nii");
    Cli.ok("overlay", "image=" + iron, "anatomy=" + ct, "landmarks=none", "output=" + on);
    assertThat(ByteBuffer.wrap(Files.readAllBytes(on)).getInt(FORM_CODES)).isZero();
    assertHolds(on, Affine.scaling(new Vec3(0.5, 2, 3), Vec3.ZERO));
  }

  private List<String> regions(Path labels, Path image) {
    CheckedIron iron = CheckedIron.read(ImageFiles.open(image).orElseThrow());
    List<Region> regions =
        LabelImages.regions(
            ImageFiles.open(labels).orElseThrow(), iron, said -> assertThat(said).isEmpty());
    return regions.stream()
        .map(region -> region.name() + Arrays.toString(region.voxels()))
        .toList();
  }

  @Test
  void segmentsKeepTheirNamesAndMayOverlap() throws IOException {
    String layered =
        NRRD.replace("dimension: 3", "dimension: 4")
                .replace("sizes: ", "sizes: 2 ")
                .replace("directions: ", "directions: none ")
            + "kinds: list domain domain domain\nSegment0_Name:=tumör: a = b\nSegment1_Name:=liver\n";
    String shared =
        "Segment0_Layer:=1\nSegment0_LabelValue:=1\nSegment1_Layer:=0\nSegment1_LabelValue:=1\n"
            + "Segment2_Name:=liver\nSegment2_Layer:=0\nSegment2_LabelValue:=2\n";
    byte[] voxels = Arrays.copyOf(shorts(1, 0, 1, 1, 0, 1, 2, 0), 48);
    Path iron = nifti("iron.nii", header -> {});
    assertThat(regions(file("a.seg.nrrd", layered + shared + "\n", voxels), iron))
        .containsExactly("tumör: a = b[1, 2]", "liver[0, 1]", "liver (2)[3]");
    assertThat(regions(file("old.seg.nrrd", layered + "\n", voxels), iron))
        .containsExactly("tumör: a = b[0, 1]", "liver[1, 2]", "label 2[3]");
  }

  @Test
  void labelsThatFloatsWouldMergeStayApart() throws IOException {
    ByteBuffer labels = ByteBuffer.allocate(48);
    IntStream.of(182305693, 182305689, 16777217, 16777216, -1, 182305693).forEach(labels::putInt);
    Path atlas = file("atlas.nrrd", NRRD.replace("short", "uint32") + "\n", labels.array());
    assertThat(regions(atlas, nifti("iron.nii", header -> {})))
        .containsExactly(
            "label 16777216[3]",
            "label 16777217[2]",
            "label 182305689[1]",
            "label 182305693[0, 5]",
            "label 4294967295[4]");
  }

  @Test
  void labelsMayBeSavedWithAScaleAndWithNanAround() throws IOException {
    ByteBuffer labels = ByteBuffer.allocate(48);
    List.of(0.9998f, Float.NaN, -1e-4f, 3.0002f, 1.0001f).forEach(labels::putFloat);
    Path file = file("scaled.nrrd", NRRD.replace("short", "float") + "\n", labels.array());
    assertThat(regions(file, nifti("iron.nii", header -> {})))
        .containsExactly("label 1[0, 4]", "label 3[3]");
  }

  @Test
  void manyLabelsAreAnAtlasOnlyIfTheyLieInPatches() throws IOException {
    String head = NRRD.replace("3 2 2", "40 30 4") + "\n";
    Path atlas =
        file("a.nrrd", head, shorts(IntStream.range(0, 4800).map(i -> 1 + i % 1200).toArray()));
    Path noise = file("n.nrrd", head, shorts(new Random(1).ints(4800, 1, 2000).toArray()));
    assertThat(regions(atlas, noise)).hasSize(1200).contains("label 7[6, 1206, 2406, 3606]");
    assertThatThrownBy(() -> regions(noise, atlas)).hasMessageContaining("no label image");
  }

  @Test
  void anotherProgramsResamplingOfOurImageIsPlacedByItsAffine() throws IOException {
    Path ours = Path.of("test-data/formats/iron-1.tif");
    Cli.ok("export", "image=" + ours, "output=" + folder.resolve("ours.nii"));
    MedicalImage made = read(folder.resolve("ours.nii"));
    Affine other = Affine.scaling(new Vec3(7, 7, 7), new Vec3(-70, 40, 5));
    Path file = folder.resolve("resampled.nii");
    NiftiWriter.write(
        new MedicalImage(made.frames(), other, Coordinates.RAS, made.record(), ""),
        "",
        file,
        false);
    CheckedIron iron = CheckedIron.read(ImageFiles.open(file).orElseThrow());
    assertThat(iron.placement().shown(iron.image().grid().at(1, 0, 2)))
        .isEqualTo(new Vec3(-63, 40, 19));
    assertThat(iron.warnings()).singleElement().asString().contains("resampled");
  }
}
