package org.mh3d.imagej;

import ij.IJ;
import ij.ImagePlus;
import ij.Prefs;
import ij.WindowManager;
import ij.gui.ImageWindow;
import ij.gui.Roi;
import ij.macro.Interpreter;
import ij.measure.ResultsTable;
import ij.plugin.frame.RoiManager;
import java.awt.GraphicsEnvironment;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.CancelledException;
import org.mh3d.base.ColourScale;
import org.mh3d.base.Progress;
import org.mh3d.base.Volume;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.OpenImages;
import org.mh3d.command.support.Table;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.LiveColourBar;
import org.mh3d.report.SourceColours;
import org.scijava.Context;

/** The door of a command in ImageJ: status bar, Log, tables and image windows. */
class WindowDoor implements Door, Progress, AutoCloseable {
  private static final String RESULTS = "Results";
  private static final int DECIMALS = 4;

  private final LiveProjection live = new LiveProjection();
  private final Set<String> doubts = new HashSet<>();
  private String status = "";
  private boolean warned;
  private @Nullable ImageWindow result;

  @Override
  public Progress progress() {
    return this;
  }

  @Override
  public void report(String stage, double fraction) {
    if (IJ.escapePressed() || Thread.currentThread().isInterrupted()) {
      throw new CancelledException("Cancelled");
    }
    if (IJ.getInstance() == null) {
      return;
    }
    if (!stage.equals(status)) {
      status = stage;
      IJ.showStatus("MH3D: " + stage + " (Esc cancels)");
    }
    IJ.showProgress(fraction);
  }

  @Override
  public void preview(Supplier<Volume> image) {
    if (IJ.getInstance() != null
        && !GraphicsEnvironment.isHeadless()
        && !Interpreter.isBatchMode()) {
      live.offer(image);
    }
  }

  @Override
  public int threads() {
    return Prefs.getThreads();
  }

  @Override
  public boolean showsImages() {
    return true;
  }

  @Override
  public void text(String text) {
    log(text);
  }

  /** The Log does not wrap, and a person should not have to scroll for a warning's cure. */
  private void log(String text) {
    (isAttended() ? Failure.wrapped(text) : text).lines().forEach(line -> IJ.log(asLogLine(line)));
    if (isAttended()) {
      Zooming.widenLog();
    }
  }

  /** The Log obeys a line that starts with a backslash, and a file's name might. */
  private static String asLogLine(String line) {
    return line.startsWith("\\") || line.isEmpty() ? " " + line : line;
  }

  @Override
  public void warn(String warning) {
    log("Warning: " + warning);
    warned = true;
  }

  /** Rows are added to the Results table, as ImageJ's Measure does; any other is replaced. */
  @Override
  public void table(Table table) {
    boolean results = table.title().equals(RESULTS);
    if (!results && IJ.getInstance() == null) {
      text(table.text());
      return;
    }
    ResultsTable shown = results ? ResultsTable.getResultsTable() : new ResultsTable();
    if (!results) {
      shown.setPrecision(DECIMALS);
    }
    ResultRows.add(table, shown);
    boolean fresh = WindowManager.getWindow(table.title()) == null;
    shown.show(table.title());
    if (fresh && isAttended()) {
      Zooming.setAside(table.title());
    }
  }

  @Override
  public void image(Hyperstack image) {
    showResult(image, SourceColours.of(image));
  }

  final ImagePlus showResult(Hyperstack image, ColourScale scale) {
    ImagePlus shown = ImagePluses.from(image, scale);
    show(shown);
    if (image.record().holdsAmounts() && shown.getWindow() != null) {
      LiveColourBar.addTo(shown, scale);
    }
    return shown;
  }

  @Override
  public void picture(Supplier<ImagePlus> picture) {
    show(picture.get());
  }

  void show(ImagePlus image) {
    live.close();
    WindowTitles.give(image);
    image.show();
    if (image.getBitDepth() == 32) {
      Zooming.enlarge(image);
    }
    result = image.getWindow();
  }

  @Override
  public ImagePlus openImage(String name) {
    // Fiji answers this call with its own context; plain ImageJ makes a new one.
    return doubted(
        OpenImages.find(
            name, () -> Optional.ofNullable((Context) IJ.runPlugIn(Context.class.getName(), ""))));
  }

  private ImagePlus doubted(ImagePlus image) {
    WindowTitles.doubt(image).filter(doubts::add).ifPresent(this::warn);
    return image;
  }

  @Override
  public Optional<ImagePlus> activeImage() {
    return Optional.ofNullable(WindowManager.getCurrentImage()).map(this::doubted);
  }

  @Override
  public List<Roi> regions() {
    // In batch mode, ImageJ makes a manager for whoever asks, and that takes a display.
    RoiManager manager = GraphicsEnvironment.isHeadless() ? null : RoiManager.getInstance2();
    return manager == null ? List.of() : List.of(manager.getRoisAsArray());
  }

  /** Leaves the result in front, or the Log if it has a warning. */
  @Override
  public void close() {
    live.close();
    if (result != null) {
      result.toFront();
      WindowManager.setWindow(result);
    }
    java.awt.Window log = IJ.getInstance() == null ? null : WindowManager.getWindow("Log");
    if (warned && log != null) {
      log.toFront();
    }
    if (IJ.getInstance() != null) {
      IJ.showProgress(1.0);
      IJ.showStatus("");
    }
  }
}
