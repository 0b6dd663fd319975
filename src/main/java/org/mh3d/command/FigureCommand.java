package org.mh3d.command;

import ij.ImagePlus;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.FigureNames;
import org.mh3d.command.support.ImageCommand;
import org.mh3d.io.AtomicOutput;
import org.mh3d.io.figure.Backdrop;
import org.mh3d.io.figure.Drawing;
import org.mh3d.io.figure.Legend;
import org.mh3d.io.figure.PaperFigure;
import org.mh3d.io.figure.PngDrawing;
import org.mh3d.io.figure.Scene;
import org.mh3d.io.figure.SvgDrawing;
import org.mh3d.io.figure.Viewpoint;
import org.mh3d.io.image.Backgrounds;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.medical.Coordinates;
import org.mh3d.workflow.FigureScenes;
import org.mh3d.workflow.Quantifier;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** A figure for a paper. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "figure",
    label = "Make Figure...",
    description =
        "Draws iron images for a paper: projections, slices or a turned view, over their anatomy, in a grid with one colour bar and one scale bar.")
@Form(
    first = {"image", "anatomy", "landmarks", "view", "range", "output"},
    example = "image=results anatomy=ct.nii.gz landmarks=markers.csv range=0,2 output=figure.svg")
public final class FigureCommand extends ImageCommand {
  private static final String SLICES = "slices";
  private static final String TURNED = "3d";
  private static final double ONE_COLUMN_MM = 85;
  private static final double TWO_COLUMNS_MM = 180;

  @Parameter(
      label = "Iron images",
      required = false,
      style = Style.IMAGES,
      description =
          "A file or an open image's title; or several, as a list with commas, a folder or a pattern. Default: the active image.")
  @Nullable String image;

  @Parameter(
      label = "Anatomy",
      required = false,
      style = Style.IMAGES,
      description =
          "A CT or MRI as in overlay, or a photograph or X-ray. With commas, one for each image, or for each equal run of images. Default: none.")
  @Nullable String anatomy;

  @Parameter(
      label = "Markers",
      required = false,
      style = Style.OPEN,
      description =
          "The markers in the anatomy, as in overlay; with commas, a file for each anatomy. On a photograph they are typed in pixels, as x,y;x,y;x,y. Default: the points clicked on the anatomy, or else none.")
  @Nullable String landmarks;

  @Parameter(
      label = "View",
      required = false,
      choices = {"projections", SLICES, TURNED},
      description = "The largest value along an axis, a plane across it, or a turned projection.")
  String view = "projections";

  @Parameter(
      label = "Range (µg/mm³)",
      required = false,
      description =
          "The ends of the colour bar as low,high, or its top alone, in µg/mm³; µg/mm² for a 2D image. Default: a range and a scale that show the sources of every image.")
  @Nullable String range;

  @Parameter(
      label = "Save figure as",
      required = false,
      style = Style.RESULT + ",extensions:png/svg",
      description = "A PNG or SVG file for the figure.")
  @Nullable File output;

  @Parameter(
      label = "Log scale",
      required = false,
      description = "Spreads the colours logarithmically; over four decades if they start at 0.")
  boolean logScale;

  @Parameter(
      label = "Look along",
      required = false,
      description =
          "The axes of the projections or slices, such as y,x. Default: all three for one image; for several, the one that shows the largest area.")
  @Nullable String along;

  @Parameter(
      label = "Slices at (mm)",
      required = false,
      description =
          "Where the slices lie, as x,y,z in the anatomy's mm, or one number for one axis. Default: the planes with the most iron.")
  @Nullable String at;

  @Parameter(
      label = "Turn (°)",
      required = false,
      description =
          "For 3d: the degrees around z from the view along y, and those above the x-y plane.")
  String turn = "35,20";

  @Parameter(
      label = "Titles",
      required = false,
      description =
          "A title for each image, with semicolons between them, or none. Default: the names of several images.")
  @Nullable String titles;

  @Parameter(
      label = "Frames",
      required = false,
      description = "The frames of a time series to show, such as 1,5,9. Default: all.")
  @Nullable String frames;

  @Parameter(
      label = "Columns",
      required = false,
      min = "1",
      description =
          "Images side by side. Default: a row for each animal if the titles tell, as m1-day0 and m1-day7 do.")
  @Nullable Integer columns;

  @Parameter(
      label = "Width (mm)",
      required = false,
      min = "40",
      max = "1000",
      description =
          "The width in print; less if the height would pass 230 mm. Default: 85 for one panel, 180 for more.")
  @Nullable Double width;

  @Parameter(
      label = "Resolution (dpi)",
      required = false,
      min = "72",
      max = "1200",
      description = "Pixels an inch, of the PNG or of the SVG's panels.")
  int dpi = 300;

  @Override
  protected void prepare(Door door) {
    requireImage(image, door, "Give image=FILE, or open an iron image.");
    range();
    frames();
    turned();
    if (given(at).isPresent()) {
      if (!view.equals(SLICES)) {
        throw new BadInputException("at places slices. Give view=slices, or leave it out.");
      }
      place();
    }
    if (!axes().isEmpty() && view.equals(TURNED)) {
      throw new BadInputException("view=3d looks along no axis. Give turn in place of along.");
    }
  }

  @Override
  protected void execute(Door door) {
    List<String> names =
        given(image).map(typed -> FigureNames.of("image", typed, door)).orElse(List.of(""));
    List<String> headings = titles(names);
    FigureBackdrops behind = new FigureBackdrops(given(anatomy), given(landmarks), names, door);
    List<Path> inputs =
        Stream.concat(names.stream(), behind.names().stream())
            .map(File::new)
            .filter(File::isFile)
            .map(File::toPath)
            .toList();
    Optional<AtomicOutput> file =
        Optional.ofNullable(output).map(path -> AtomicOutput.to(path.toPath(), inputs, name()));
    Set<String> said = new LinkedHashSet<>();
    Consumer<String> warn = said::add;
    FigureScenes gathered = new FigureScenes(frames(), warn);
    Quantifier quantifier = quantifier();
    Optional<Axis> only = Optional.empty();
    Coordinates coordinates = Coordinates.RAS;
    for (int i = 0; i < names.size(); i++) {
      door.progress().report("Reading", (double) i / names.size());
      ImagePlus shown = orActive(names.get(i), door);
      CheckedIron iron =
          Backgrounds.levelled(quantifier.sharpened(CheckedIron.read(shown), door.progress()));
      behind.openFor(i, shown, warn);
      if (i == 0) {
        only = onlyAxis(iron.image().grid(), behind.isPhoto());
        coordinates = only.isPresent() ? Coordinates.OWN : behind.coordinates(iron);
      }
      behind.add(gathered, headings.get(i), iron, only.orElse(Axis.Z));
    }
    List<Scene> scenes = gathered.scenes();
    Legend legend = gathered.legend(range(), logScale);
    List<Viewpoint> views = views(gathered, legend, only, coordinates);
    PaperFigure.Page page =
        new PaperFigure.Page(
            optional(width)
                .orElse(scenes.size() * views.size() == 1 ? ONE_COLUMN_MM : TWO_COLUMNS_MM),
            dpi,
            Math.min(scenes.size(), columns == null ? usualColumns(scenes, views) : columns),
            coordinates.toRas().apply(new Vec3(1, 1, 1)));
    Drawing drawing = PaperFigure.layOut(scenes, views, legend, page, door.progress());
    file.ifPresent(target -> save(drawing, target));
    said.forEach(door::warn);
    door.text(
        "%s of %s image(s), from %s to %s %s on a %s scale; %s × %s mm."
            .formatted(
                view.equals(SLICES) ? "Slices" : "Maximum-intensity projections",
                scenes.size(),
                Numbers.brief(legend.low()),
                Numbers.brief(legend.low() + legend.scale().top()),
                legend.unit(),
                legend.scale().isLinear() ? "linear" : "log",
                Math.round(drawing.width() / Drawing.POINTS_PER_MM),
                Math.round(drawing.height() / Drawing.POINTS_PER_MM)));
    door.picture(() -> shown(drawing));
  }

  private void save(Drawing drawing, AtomicOutput file) {
    if (file.path().toString().toLowerCase(Locale.ROOT).endsWith(".svg")) {
      file.write(path -> SvgDrawing.write(drawing, path));
    } else {
      BufferedImage pixels = PngDrawing.paint(drawing, dpi);
      file.write(path -> PngDrawing.write(pixels, dpi, path));
    }
  }

  private ImagePlus shown(Drawing drawing) {
    return new ImagePlus("Figure", PngDrawing.paint(drawing, dpi));
  }

  /** A 2D image and a photograph can be seen from one side only. */
  private Optional<Axis> onlyAxis(Grid grid, boolean photo) {
    Optional<Axis> flat = FigureScenes.flatAxis(grid);
    if (flat.isEmpty() && !photo) {
      return Optional.empty();
    }
    Axis thinnest =
        Axis.ALL.stream()
            .min(Comparator.comparingDouble(a -> grid.get(a).size() * grid.get(a).stepMm()))
            .orElseThrow();
    Axis axis = flat.orElse(axes().isEmpty() ? thinnest : axes().get(0));
    if (view.equals(SLICES) || view.equals(TURNED) || !List.of(axis).containsAll(axes())) {
      throw new BadInputException(
          "A 2D image or a photograph has one view, the projection along %s. Leave out view and along."
              .formatted(axis));
    }
    return Optional.of(axis);
  }

  private List<Viewpoint> views(
      FigureScenes gathered, Legend legend, Optional<Axis> only, Coordinates coordinates) {
    if (view.equals(TURNED)) {
      return List.of(turned());
    }
    Optional<Viewpoint> camera = gathered.scenes().get(0).backdrop().flatMap(Backdrop::ownView);
    if (camera.isPresent()) {
      return List.of(camera.get());
    }
    boolean upright = coordinates != Coordinates.OWN;
    List<Vec3> corners = gathered.scenes().stream().flatMap(s -> s.corners().stream()).toList();
    List<Axis> axes = only.map(List::of).orElse(axes());
    if (axes.isEmpty()) {
      Comparator<Axis> byArea =
          Comparator.comparingDouble(
              axis -> {
                Rectangle2D window = Viewpoint.along(axis, upright).window(corners);
                return -window.getWidth() * window.getHeight();
              });
      int count = gathered.scenes().size() == 1 ? 3 : 1;
      axes = Axis.ALL.stream().sorted(byArea).limit(count).toList();
    }
    if (!view.equals(SLICES)) {
      return axes.stream().map(axis -> Viewpoint.along(axis, upright)).toList();
    }
    Vec3 place =
        given(at).isPresent() ? coordinates.toRas().apply(place()) : gathered.brightest(legend);
    List<Viewpoint> views = new ArrayList<>();
    for (Axis axis : axes) {
      double mm = Math.round(100 * coordinates.toRas().apply(place).get(axis)) / 100.0;
      String caption = axis + " = " + Numbers.brief(mm).replace('-', '−') + " mm";
      if (corners.stream().allMatch(corner -> corner.get(axis) < place.get(axis))
          || corners.stream().allMatch(corner -> corner.get(axis) > place.get(axis))) {
        throw new BadInputException("The slice at " + caption + " misses the image. Change at.");
      }
      views.add(Viewpoint.along(axis, upright).through(place, caption));
    }
    return views;
  }

  /** A row for each animal; else as many as make the figure about half again as wide as tall. */
  private static int usualColumns(List<Scene> scenes, List<Viewpoint> views) {
    int series = FigureNames.series(scenes.stream().map(Scene::title).toList());
    List<Rectangle2D> windows = views.stream().map(v -> v.window(scenes.get(0).corners())).toList();
    double aspect =
        windows.stream().mapToDouble(Rectangle2D::getWidth).sum()
            / windows.stream().mapToDouble(Rectangle2D::getHeight).max().orElseThrow();
    double rows = Math.max(1, Math.floor(Math.sqrt(scenes.size() * aspect / 1.2) + 0.25));
    return series > 0 ? series : (int) Math.ceil(scenes.size() / rows);
  }

  private List<String> titles(List<String> names) {
    String typed = given(titles).orElse("").strip();
    if (typed.isEmpty()) {
      return FigureNames.titles(names);
    } else if (typed.equalsIgnoreCase("none")) {
      return names.stream().map(name -> "").toList();
    }
    List<String> each = names.size() == 1 ? List.of(typed) : List.of(typed.split(";", -1));
    if (each.size() != names.size()) {
      throw Values.refusal(
          "titles", typed, "give " + names.size() + " titles, with semicolons between them");
    }
    return each;
  }

  private List<Double> range() {
    List<Double> ends = given(range).map(text -> Values.numbers("range", text)).orElse(List.of());
    ends = ends.size() == 1 ? List.of(0.0, ends.get(0)) : ends;
    if (!ends.isEmpty() && (ends.size() > 2 || ends.get(0) < 0 || ends.get(1) <= ends.get(0))) {
      throw Values.refusal(
          "range", String.valueOf(range), "give low,high with 0 ≤ low < high, such as 0,2.5");
    }
    return ends;
  }

  private List<Integer> frames() {
    return given(frames).map(text -> Values.integers("frames", text, 1)).orElse(List.of());
  }

  private List<Axis> axes() {
    return given(along).stream()
        .flatMap(text -> Values.axes("along", text).stream())
        .distinct()
        .toList();
  }

  private Vec3 place() {
    String typed = given(at).orElseThrow();
    List<Double> mm = Values.numbers("at", typed);
    if (mm.size() != 3 && (mm.size() != 1 || axes().size() != 1)) {
      throw Values.refusal("at", typed, "give x,y,z, or one number with one axis in along");
    }
    return Vec3.of(axis -> mm.get(axis.index() % mm.size()));
  }

  private Viewpoint turned() {
    List<Double> degrees = Values.numbers("turn", turn);
    if (degrees.size() != 2) {
      throw Values.refusal("turn", turn, "give two angles in degrees, such as 35,20");
    }
    return Viewpoint.turned(degrees.get(0), degrees.get(1));
  }
}
