package org.mh3d.product;

import static org.mh3d.product.Screen.PLUGINS_MENU;
import static org.mh3d.product.Screen.await;
import static org.mh3d.product.Screen.choose;
import static org.mh3d.product.Screen.chooseFile;
import static org.mh3d.product.Screen.click;
import static org.mh3d.product.Screen.dialog;
import static org.mh3d.product.Screen.finish;
import static org.mh3d.product.Screen.frame;
import static org.mh3d.product.Screen.frames;
import static org.mh3d.product.Screen.image;
import static org.mh3d.product.Screen.items;
import static org.mh3d.product.Screen.part;
import static org.mh3d.product.Screen.parts;
import static org.mh3d.product.Screen.press;
import static org.mh3d.product.Screen.text;
import static org.mh3d.product.Screen.type;

import ij.IJ;
import ij.ImagePlus;
import ij.Menus;
import ij.Prefs;
import ij.WindowManager;
import ij.gui.GenericDialog;
import ij.gui.HTMLDialog;
import ij.gui.PointRoi;
import ij.io.FileSaver;
import ij.measure.ResultsTable;
import ij.plugin.frame.Recorder;
import java.awt.Button;
import java.awt.Checkbox;
import java.awt.Component;
import java.awt.Dimension;
import java.awt.EventQueue;
import java.awt.Frame;
import java.awt.Label;
import java.awt.Menu;
import java.awt.MenuItem;
import java.awt.TextArea;
import java.awt.TextField;
import java.awt.Window;
import java.awt.event.ItemEvent;
import java.awt.event.KeyEvent;
import java.io.File;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.swing.JButton;
import javax.swing.JTable;
import org.mh3d.base.Progress;
import org.mh3d.imagej.MdfDropPlugin;
import org.mh3d.workflow.ExampleImages;
import org.scijava.SciJava;
import org.scijava.io.location.FileLocation;

/**
 * Runs inside a real ImageJ, clicks through its menus and dialogs, and prints what it sees as
 * {@code name=value} lines. Of MH3D it knows only what Fiji would call.
 */
public final class MenuUser {
  private static final String RECONSTRUCT = "Reconstruct MPI Scan...";

  /** A screen of 1366 x 768, less a title bar and a task bar. */
  private static final Dimension LAPTOP = new Dimension(1366, 700);

  private final String folder;

  private MenuUser(String folder) {
    this.folder = folder;
  }

  /** Called by a macro, which has to end before a person could use the menu. */
  public static void start(String errand, String folderUri) {
    new Thread(
            () -> {
              int status = 1;
              try {
                await(
                    () ->
                        Optional.of("ended")
                            .filter(ended -> ij.macro.Interpreter.getInstance() == null));
                MenuUser user = new MenuUser(Path.of(URI.create(folderUri)).toString());
                user.reconstruct();
                if (errand.equals("all")) {
                  user.lookAtDialogs();
                  user.recordEachItem();
                  user.replay();
                  user.cancel();
                  user.openFiles();
                }
                status = 0;
              } catch (Exception e) {
                e.printStackTrace();
                System.err.println(IJ.getLog());
                Stream.of(Window.getWindows())
                    .filter(Window::isShowing)
                    .flatMap(Screen::parts)
                    .filter(TextArea.class::isInstance)
                    .forEach(area -> System.err.println(((TextArea) area).getText()));
              } finally {
                System.exit(status);
              }
            })
        .start();
  }

  private void reconstruct() throws Exception {
    new Recorder();
    GenericDialog dialog = choose(RECONSTRUCT);
    see(
        "fields",
        parts(dialog)
            .filter(part -> part instanceof TextField && part.isShowing())
            .map(Component::getName)
            .toList());
    type(dialog, "scan", folder + "/small-vials.mdf");
    type(dialog, "calibration", folder + "/small-point.mdf");
    type(dialog, "pixel_size", "2,5");
    click(dialog, 0);
    see("open after a wrong value", dialog.isShowing());
    see("complaint", text(dialog, "note"));
    see("wrong field in view", part(dialog, "pixel_size").isShowing());
    type(dialog, "pixel_size", "2.5");
    click(dialog, 0);
    ImagePlus iron = image("small-vials-iron");
    Frame result = frame("MH3D Result");
    JTable sources = (JTable) part(result, "sources");
    EventQueue.invokeAndWait(() -> sources.setRowSelectionInterval(2, 2));
    see("result", text(result, "notes").lines().findFirst().orElseThrow());
    see("third source", iron.getStack().getSliceLabel(iron.getCurrentSlice()));
    see("current", IJ.getImage().getTitle());
    Prefs.useJFileChooser = true;
    parts(result)
        .filter(part -> part instanceof JButton button && button.getText().equals("Save Report..."))
        .forEach(button -> EventQueue.invokeLater(((JButton) button)::doClick));
    chooseFile(new File(folder, "menu.html"));
    finish("MH3D");
    see("report", Files.readString(Path.of(folder, "menu.html")).contains("3 sources"));
    see("log", IJ.getLog());
    new FileSaver(iron.duplicate()).saveAsTiff(folder + "/menu.tif");
  }

  private void lookAtDialogs() throws Exception {
    GenericDialog measure = choose("Measure Iron...");
    see(
        "lists",
        parts(measure)
            .map(Component::getName)
            .filter(name -> name != null && name.endsWith(" list"))
            .toList());
    click(measure, 1);
    GenericDialog raw = choose("Import Raw MPI Samples...");
    see(
        "marked",
        parts(raw)
            .filter(part -> part instanceof Label label && label.getText().endsWith(" *"))
            .map(label -> ((Label) label).getText())
            .toList());
    see(
        "with Browse",
        parts(raw)
            .filter(part -> part instanceof Button button && button.getLabel().equals("Browse"))
            .map(button -> button.getParent().getParent().getComponent(0).getName())
            .toList());
    click(raw, 3);
    Window help =
        await(
            () ->
                Stream.of(raw.getOwnedWindows())
                    .filter(window -> window instanceof HTMLDialog && window.isShowing())
                    .findFirst());
    see("above its dialog", ((HTMLDialog) help).getTitle());
    EventQueue.invokeAndWait(help::dispose);
    click(raw, 1);
  }

  /** Types only what a dialog needs beyond the scan, calibration and images that it is handed. */
  private void recordEachItem() throws Exception {
    String few = "iterations=5;pixel_size=6;voxel_depth=2.5";
    Files.writeString(Path.of(folder, "table.csv"), "earlier");
    IJ.getImage().setRoi(0, 0, 24, 24);
    GenericDialog measure = choose("Measure Iron...");
    see("regions", text(measure, "regions"));
    IJ.getImage().deleteRoi();
    type(measure, "regions", "auto");
    type(measure, "output", folder + "/table.csv");
    click(measure, 0);
    click(dialog("Replace"), 1);
    measure = dialog("Measure");
    see("kept", Files.readString(Path.of(folder, "table.csv")));
    click(measure, 0);
    click(dialog("Replace"), 0);
    finish("Measure Iron...");
    see("replaced", Files.readString(Path.of(folder, "table.csv")).startsWith("iron_ug"));

    use("Export Iron Image...", "output=@menu.nii.gz");
    importFile("NIfTI or DICOM Volume...", "menu.nii.gz");
    overlay();
    use("Show Projections...", "image=small-vials-iron");
    use("Make Figure...", "image=small-vials-iron;anatomy=;landmarks=none");
    int images = WindowManager.getImageCount();
    use("Inspect MPI Scan...", "");
    see("inspection", text(frame("MH3D Inspection"), "notes").contains("small-vials.mdf"));
    see("windows of Inspect's own", WindowManager.getImageCount() - images);
    use("Calibrate Harmonics...", "scan=@small-point.mdf;output=@menu.json");
    use("Generate Harmonic PSFs...", "harmonics=3;pixel_size=6;voxel_depth=2.5");
    use("Build Harmonic Portraits...", "");
    use("MHAD Native Image...", "");
    use("MH3D Deconvolution...", "output=@menu.mdf;show_residuals=true;" + few);
    see(
        "residuals enlarged",
        Stream.of(WindowManager.getImageTitles())
            .filter(title -> title.contains("residual"))
            .map(title -> WindowManager.getImage(title).getCanvas().getMagnification() > 1)
            .toList());
    use("Synthesize Scan from Portraits...", "output=@synthesized.mdf");
    importFile("MPI Data Format (MDF)...", "menu.mdf");
    use("Sweep Regularization...", "methods=mh3d;lambdas=1e-6;" + few);
    use("Batch Reconstruct MPI Scans...", "scans=@small-vials.mdf;output=@menu;" + few);
    Files.writeString(Path.of(folder, "sheet.csv"), "animal,day,image\nm1,0,menu.nii.gz\n");
    use("Analyse Study...", "sheet=@sheet.csv;output=@study");
    see("study", Files.readString(Path.of(folder, "study", "study.html")).contains("<svg"));
    use("Simulate MPI Scan...", "phantom=point;scanner=small;slabs=2;sweeps=2;output=@vial.mdf");
    use("Run Validation Experiment...", "name=psfs;quick=true");
    Files.write(Path.of(folder, "zeros.raw"), new byte[6400]);
    Files.writeString(Path.of(folder, "path.csv"), "x_mm\n0\n1\n2\n3\n");
    use(
        "Import Raw MPI Samples...",
        "samples=@zeros.raw;trajectory=@path.csv;output=@raw.mdf;sample_type=float32;motion=stepped;sample_rate=400000;drive_frequency=25000;drive_amplitude=5;drive_axis=x;gradient=2,-1,-1");
    use("Make Example Study...", "output=@mice");
    // The replay needs the name, since no example is replaced.
    Files.move(Path.of(folder, "mice"), Path.of(folder, "mice-by-hand"));
    ExampleImages.write(Files.createDirectory(Path.of(folder, "dicom")), Progress.NONE);
    use("Fit Iron Standards...", "table=@dicom/series.csv;output=@standard.json");
    press("Open MH3D Example");
    new FileSaver(image("small-vials-iron-2").duplicate()).saveAsTiff(folder + "/example.tif");
    finish("Open MH3D Example");
    press("Open Turning-Line Example");
    image("turning-dots-iron");
    finish("Open Turning-Line Example");
  }

  /** The dialog has to find both images and the points by itself. No click is recorded. */
  private void overlay() throws Exception {
    press("Open Example CT");
    finish("Open Example CT");
    PointRoi points = new PointRoi();
    points.addPoint(131, 189, 13);
    points.addPoint(53, 86, 13);
    points.addPoint(177, 86, 13);
    IJ.getImage().setRoi(points);
    use("Overlay on Anatomy...", "");
    see(
        "overlay",
        IJ.getImage().getTitle() + ", zoom " + IJ.getImage().getCanvas().getMagnification());
    see(
        "markers",
        String.join(", ", ResultsTable.getResultsTable("Markers").getColumnAsStrings("source")));
    // X reports a new window's first place and its move one after the other.
    Frame markers = frame("Markers");
    see(
        "markers at the edge",
        await(() -> Optional.of(markers.getX() == 0).filter(moved -> moved)));
  }

  private void importFile(String label, String name) throws Exception {
    press(label);
    chooseFile(new File(folder, name));
    finish(label);
  }

  /** Fills in a dialog from name=value;name=value, where @ stands for the folder. */
  private void use(String label, String values) throws Exception {
    GenericDialog dialog = choose(label);
    for (String pair : values.isEmpty() ? new String[0] : values.split(";", -1)) {
      int split = pair.indexOf('=');
      type(dialog, pair.substring(0, split), pair.substring(split + 1).replace("@", folder + "/"));
    }
    EventQueue.invokeAndWait(
        () ->
            parts(dialog)
                .filter(part -> "advanced".equals(part.getName()))
                .map(Checkbox.class::cast)
                .forEach(
                    box -> {
                      box.setState(true);
                      box.dispatchEvent(
                          new ItemEvent(
                              box, ItemEvent.ITEM_STATE_CHANGED, box, ItemEvent.SELECTED));
                    }));
    if (dialog.getWidth() > LAPTOP.width || dialog.getHeight() > LAPTOP.height) {
      see("too large", label + dialog.getSize());
    }
    click(dialog, 0);
    finish(label);
  }

  private void replay() throws Exception {
    String recorded = Recorder.getInstance().getText();
    Recorder.getInstance().close();
    see(
        "not recorded",
        items(Menus.getMenuBar().getMenu(PLUGINS_MENU))
            .filter(item -> item.getParent() instanceof Menu menu && isOurs(menu))
            .map(MenuItem::getLabel)
            .filter(label -> !label.equals("-") && !recorded.contains("run(\"" + label + "\""))
            .toList());
    List<String> byHand = List.of(WindowManager.getImageTitles());
    IJ.runMacro("close('*');");
    await(() -> Optional.of("closed").filter(closed -> frames("MH3D Result").findAny().isEmpty()));
    String ended = IJ.runMacro(recorded + "return 'at its end';");
    see("replay stopped", ended);
    see("replay made the same images", List.of(WindowManager.getImageTitles()).containsAll(byHand));
    see("result windows of the macro", frames("MH3D Result").count());
    IJ.saveAsTiff(image("small-vials-iron"), folder + "/replayed.tif");
    String line =
        recorded.lines().filter(each -> each.contains(RECONSTRUCT)).findFirst().orElseThrow();
    IJ.runMacro(
        line.replace("pixel_size=2.5", "")
            + "saveAs('Tiff', '"
            + folder
            + "/plain.tif'); close('*');");
  }

  private static boolean isOurs(Menu menu) {
    return menu.getLabel().equals("MH3D")
        || (menu.getParent() instanceof Menu above && isOurs(above));
  }

  private void cancel() throws Exception {
    GenericDialog dialog = choose(RECONSTRUCT);
    see("remembered", text(dialog, "pixel_size"));
    type(dialog, "iterations", "100000000");
    type(dialog, "tolerance", "0");
    type(dialog, "solver", "apgd");
    type(dialog, "output", folder + "/cancelled.tif");
    click(dialog, 0);
    Window live = frame("MH3D is solving");
    EventQueue.invokeAndWait(
        () ->
            IJ.getInstance()
                .keyPressed(
                    new KeyEvent(
                        IJ.getInstance(),
                        KeyEvent.KEY_PRESSED,
                        0,
                        0,
                        KeyEvent.VK_ESCAPE,
                        KeyEvent.CHAR_UNDEFINED)));
    await(() -> Optional.of(live).filter(window -> !window.isShowing()));
    see("images after Esc", WindowManager.getImageCount());
  }

  private void openFiles() throws Exception {
    new ij.plugin.DragAndDrop().openFile(new File(folder, "plain.tif"));
    ImagePlus reopened = image("plain.tif");
    await(() -> Optional.of(reopened).filter(shown -> shown.getCanvas().getMagnification() > 1));
    see("reopened", reopened.getStack().getSliceLabel(reopened.getCurrentSlice()));
    IJ.run(RECONSTRUCT, "settings=[" + folder + "/plain.tif] output=[" + folder + "/result.mdf]");
    IJ.run("Close All");
    new ij.plugin.DragAndDrop().openFile(new File(folder, "result.mdf"));
    IJ.saveAsTiff(image("result.mdf"), folder + "/dropped.tif");
    IJ.run("Close All");
    new MdfDropPlugin().open(new FileLocation(new File(folder, "result.mdf")));
    see("windows after Fiji's openImage", WindowManager.getImageCount());
    interceptDragAndDropFile(new File(folder, "result.mdf"));
    see("windows after Fiji's drop", WindowManager.getImageCount());
    interceptDragAndDropFile(new File(folder, "result.mdf"));
    see("dropped twice", List.of(WindowManager.getImageTitles()));
    image("result-1.mdf").setTitle("result.mdf");
    IJ.runMacro("newImage('other', '8-bit', 9, 9, 1); run('Measure Iron...', 'image=result.mdf');");
    // The log is written on the event thread.
    see(
        "twins refused",
        await(
            () ->
                Optional.ofNullable(IJ.getLog())
                    .map(log -> log.contains("Several open images are called result.mdf"))
                    .filter(refused -> refused)));
    new ij.plugin.DragAndDrop().openFile(new File(folder, "small-point.mdf"));
    GenericDialog dialog = dialog("Reconstruct");
    see("dropped scan", new File(text(dialog, "scan")).getName());
    click(dialog, 1);
  }

  /** Stands for Fiji's hook of this name. */
  private static void interceptDragAndDropFile(File file) {
    new MdfDropPlugin().open(new FileLocation(file));
  }

  /** Stands for Fiji's launcher, which hands its words to SciJava. */
  public static void main(String[] words) {
    new SciJava().launch(words);
    System.exit(0);
  }

  static void see(String name, Object value) {
    System.out.println(name + "=" + value);
  }
}
