package org.mh3d.workflow;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Volume;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.MedicalStacks;
import org.mh3d.physics.simulation.ImageScanner;
import org.mh3d.physics.simulation.ImageScanner.Blob;

/** A commercial scanner's images to learn from: a dilution series, and a mouse on two days. */
public final class ExampleImages {
  public static final String SERIES = "series.csv";

  private static final List<Integer> DAYS = List.of(1, 7);

  /** What a scanner writes outside its bore, in units of its noise. */
  private static final float PADDING = -10;

  private ExampleImages() {}

  /** Fills a folder, always with the same images. */
  public static void write(Path folder, Progress progress) throws IOException {
    ImageScanner scanner = ImageScanner.USUAL;
    List<String> series = new ArrayList<>(List.of("image,iron_ug"));
    for (double ug : ImageScanner.STANDARDS_UG) {
      String name = "standards/" + Numbers.brief(ug) + "ug";
      save(scanner.standard(ug, series.size()), folder.resolve(name), progress);
      series.add(name + "," + Numbers.brief(ug));
    }
    List<String> sheet = new ArrayList<>(List.of("animal,day,image"));
    List<String> truth = new ArrayList<>(List.of("day,region,x_mm,y_mm,z_mm,iron_ug"));
    for (int day : DAYS) {
      List<Blob> organs =
          ImageScanner.MOUSE.stream().map(organ -> organ.times(day == 1 ? 1 : 0.7)).toList();
      save(
          scanner.image(
              Stream.concat(organs.stream(), ImageScanner.VIALS.stream()).toList(), 100L + day),
          folder.resolve("day" + day),
          progress);
      sheet.add("mouse1," + day + ",day" + day);
      organs.forEach(organ -> truth.add(day + "," + organ.name() + "," + row(organ)));
    }
    Files.write(folder.resolve(SERIES), series);
    Files.write(folder.resolve(ExampleStudy.SHEET), sheet);
    Files.write(folder.resolve("truth.csv"), truth);
    Files.write(
        folder.resolve("vials.csv"),
        Stream.concat(
                Stream.of("x_mm,y_mm,z_mm,iron_ug"),
                ImageScanner.VIALS.stream().map(ExampleImages::row))
            .toList());
  }

  /** In DICOM's coordinates, whose x and y are the other way round. */
  private static String row(Blob blob) {
    return DoubleStream.of(-blob.centreMm().x(), -blob.centreMm().y(), 0, blob.ironUg())
        .mapToObj(Numbers::brief)
        .collect(Collectors.joining(","));
  }

  private static void save(Volume image, Path series, Progress progress) throws IOException {
    Planes known = image.values().known();
    Planes padded =
        image.values().withoutGaps().plus(-PADDING * ImageScanner.USUAL.noise(), known.minus(1));
    MedicalStacks.writeDicom(
        Hyperstack.of(
            "example", new Volume(image.grid(), padded), Hyperstack.ARBITRARY, ImageRecord.NONE),
        ImageRecord.NONE,
        Files.createDirectories(series),
        progress);
  }
}
