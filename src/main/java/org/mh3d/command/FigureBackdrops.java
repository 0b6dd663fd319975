package org.mh3d.command;

import ij.ImagePlus;
import ij.gui.PointRoi;
import ij.gui.Roi;
import ij.process.FloatPolygon;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;
import org.mh3d.command.option.Values;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.FigureNames;
import org.mh3d.command.support.MarkerChoice;
import org.mh3d.io.figure.Backdrop;
import org.mh3d.io.figure.BodyBackdrop;
import org.mh3d.io.image.Anatomy;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.Landmarks;
import org.mh3d.io.image.Regions;
import org.mh3d.io.medical.Coordinates;
import org.mh3d.workflow.FigureScenes;

/** Reads a figure's options anatomy and landmarks, one anatomy at a time. */
final class FigureBackdrops {
  private static final String OPTION = "landmarks";
  private static final String SELECTION = "selection";

  private record Body(Anatomy anatomy, Backdrop backdrop) {}

  private final List<String> anatomies;
  private final List<String> landmarks;
  private final boolean markersAsked;
  private final int images;
  private final Door door;
  private int open = -1;
  private @Nullable ImagePlus picture;
  private @Nullable Body body;
  private List<Vec3> markers = List.of();

  FigureBackdrops(Optional<String> anatomy, Optional<String> marked, List<String> iron, Door door) {
    this.door = door;
    images = iron.size();
    anatomies = anatomy.map(typed -> FigureNames.pieces("anatomy", typed, door)).orElse(List.of());
    String choice = marked.orElse(SELECTION).strip();
    markersAsked = marked.isPresent() && !choice.equalsIgnoreCase("none");
    landmarks = choice.contains(";") ? List.of(choice) : FigureNames.pieces(OPTION, choice, door);
    if (anatomies.isEmpty()) {
      if (markersAsked) {
        throw new BadInputException("landmarks needs an anatomy. Give one, or leave it out.");
      }
    } else if (images % anatomies.size() != 0) {
      throw new BadInputException(
          "%s anatomies cannot be shared among %s image(s). Give one for all, or one for each."
              .formatted(anatomies.size(), images));
    } else if (landmarks.size() != 1 && landmarks.size() != anatomies.size()) {
      throw Values.refusal(OPTION, choice, "give one file for all anatomies, or one for each");
    }
  }

  /** Of all that may be a file. */
  List<String> names() {
    List<String> names = new ArrayList<>(anatomies);
    names.addAll(landmarks);
    return names;
  }

  /** Opens the anatomy of an image, unless the one before has the same. */
  void openFor(int index, ImagePlus iron, Consumer<String> warn) {
    int own = index * anatomies.size() / images;
    if (anatomies.isEmpty() || own == open) {
      return;
    }
    ImagePlus other = door.openImage(anatomies.get(own));
    boolean photo = other.getStackSize() == 1;
    if (other.equals(iron)) {
      throw new BadInputException(
          other.getTitle() + " is given as both the iron image and the anatomy. Choose the iron.");
    } else if (open >= 0 && photo != isPhoto()) {
      throw new BadInputException("Give only photographs or only volumes as the anatomy.");
    }
    open = own;
    picture = other;
    String choice = landmarks.get(own % landmarks.size());
    Optional<List<Roi>> clicked = clicked(choice, other);
    if (photo) {
      markers = clicked.map(this::pixels).orElseGet(() -> typedPixels(choice));
      return;
    }
    Anatomy anatomy = Anatomy.of(other);
    anatomy.warnings().forEach(warn);
    if (clicked.isEmpty()) {
      markers = MarkerChoice.typed(choice, anatomy);
    } else if (clicked.get().isEmpty() || anatomies.size() > 1) {
      markers = Landmarks.of(clicked.get(), anatomy);
    } else {
      markers = OverlayCommand.clicked(clicked.get(), anatomy, door);
    }
    if (markersAsked && markers.isEmpty()) {
      throw noMarkers(other);
    }
    body = new Body(anatomy, new BodyBackdrop(anatomy));
  }

  /** The points, if the choice is one of the words that stand for some. */
  private Optional<List<Roi>> clicked(String choice, ImagePlus other) {
    String word = choice.toLowerCase(Locale.ROOT);
    if (word.equals("none")) {
      return Optional.of(List.of());
    } else if (!word.equals(SELECTION) && !word.equals("manager")) {
      return Optional.empty();
    }
    List<Roi> points =
        (word.equals(SELECTION)
                ? Optional.ofNullable(other.getRoi()).stream()
                : door.regions().stream())
            .filter(PointRoi.class::isInstance)
            .toList();
    if (markersAsked && points.isEmpty()) {
      throw noMarkers(other);
    }
    return Optional.of(points);
  }

  private static BadInputException noMarkers(ImagePlus other) {
    return new BadInputException(
        "No markers are given. Click three or more on %s with the multi-point tool, or give landmarks=none."
            .formatted(other.getTitle()));
  }

  private List<Vec3> pixels(List<Roi> regions) {
    List<Vec3> pixels = new ArrayList<>();
    for (Roi region : regions) {
      FloatPolygon points = region.getFloatPolygon();
      for (int i = 0; region instanceof PointRoi && i < points.npoints; i++) {
        pixels.add(new Vec3(points.xpoints[i], points.ypoints[i], 0));
      }
    }
    if (!pixels.isEmpty() && anatomies.size() == 1) {
      door.recordAs(
          OPTION,
          pixels.stream()
              .map(at -> Numbers.brief(at.x()) + "," + Numbers.brief(at.y()))
              .collect(Collectors.joining(";")));
    }
    return pixels;
  }

  private List<Vec3> typedPixels(String choice) {
    String cure = "on a photograph, give points in a .roi or .zip file, or pixels as x,y;x,y;x,y";
    List<Vec3> pixels = new ArrayList<>();
    if (choice.toLowerCase(Locale.ROOT).matches(".*\\.(roi|zip)")) {
      pixels = pixels(Regions.read(Values.path(OPTION, choice)));
    } else if (choice.contains(";")) {
      for (String place : choice.split(";", -1)) {
        List<Double> at = Values.numbers(OPTION, place);
        if (at.size() != 2) {
          throw Values.refusal(OPTION, choice, cure);
        }
        pixels.add(new Vec3(at.get(0), at.get(1), 0));
      }
    }
    if (pixels.isEmpty()) {
      throw Values.refusal(OPTION, choice, cure);
    }
    return pixels;
  }

  boolean isPhoto() {
    return picture != null && body == null;
  }

  /** Those in which the user gives and reads positions. */
  Coordinates coordinates(CheckedIron iron) {
    return (body == null ? iron.placement() : body.anatomy.placement()).coordinates();
  }

  /** Adds an image over the anatomy that is open; a photograph looks along this axis. */
  void add(FigureScenes scenes, String title, CheckedIron iron, Axis along) {
    if (body != null) {
      scenes.addOnAnatomy(title, iron, body.anatomy, body.backdrop, markers, door.progress());
    } else if (picture != null) {
      scenes.addOnPhoto(title, iron, picture, markers, along);
    } else {
      scenes.addAlone(title, iron);
    }
  }
}
