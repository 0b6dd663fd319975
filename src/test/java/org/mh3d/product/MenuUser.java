package org.mh3d.product;

import ij.IJ;
import ij.ImagePlus;
import ij.Menus;
import ij.WindowManager;
import ij.gui.GenericDialog;
import ij.plugin.frame.Recorder;
import java.awt.Button;
import java.awt.Choice;
import java.awt.Component;
import java.awt.Container;
import java.awt.EventQueue;
import java.awt.Frame;
import java.awt.Menu;
import java.awt.MenuItem;
import java.awt.TextComponent;
import java.awt.TextField;
import java.awt.Window;
import java.awt.event.ActionEvent;
import java.awt.event.KeyEvent;
import java.io.File;
import java.net.URI;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Runs inside a real ImageJ, clicks through its menus and dialogs, and prints what it sees as
 * {@code name=value} lines. It knows ImageJ and AWT, and no class of MH3D.
 */
public final class MenuUser {
  private static final String RECONSTRUCT = "Reconstruct MPI Scan...";
  private static final long PATIENCE_MILLIS = 60_000;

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
                  user.replay();
                  user.cancel();
                  user.openFiles();
                }
                status = 0;
              } catch (Exception e) {
                e.printStackTrace();
                System.err.println(IJ.getLog());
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
    type(dialog, "pixel_size", "2.5");
    click(dialog, 0);
    IJ.saveAsTiff(image("small-vials-iron"), folder + "/menu.tif");
  }

  private void replay() throws Exception {
    String recorded =
        await(
            () ->
                Recorder.getInstance()
                    .getText()
                    .lines()
                    .filter(line -> line.contains(RECONSTRUCT))
                    .findFirst());
    see("recorded", recorded);
    Recorder.getInstance().close();
    IJ.runMacro("close('*');" + recorded + "saveAs('Tiff', '" + folder + "/replayed.tif');");
    IJ.runMacro(
        recorded.replace("pixel_size=2.5", "")
            + "saveAs('Tiff', '"
            + folder
            + "/plain.tif'); close('*');");
  }

  private void cancel() throws Exception {
    GenericDialog dialog = choose(RECONSTRUCT);
    see("remembered", text(dialog, "pixel_size"));
    type(dialog, "iterations", "100000000");
    type(dialog, "tolerance", "0");
    type(dialog, "solver", "apgd");
    type(dialog, "output", folder + "/cancelled.tif");
    click(dialog, 0);
    Window live =
        await(
            () ->
                Stream.of(Frame.getFrames())
                    .filter(frame -> frame.isShowing() && frame.getTitle().contains("solving"))
                    .findFirst());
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
    IJ.doCommand("Open MH3D Example");
    IJ.saveAsTiff(image("small-vials-iron"), folder + "/example.tif");
    IJ.run(RECONSTRUCT, "settings=[" + folder + "/plain.tif] output=[" + folder + "/result.mdf]");
    IJ.run("Close All");
    new ij.plugin.DragAndDrop().openFile(new File(folder, "result.mdf"));
    IJ.saveAsTiff(image("result.mdf"), folder + "/dropped.tif");
    new ij.plugin.DragAndDrop().openFile(new File(folder, "small-point.mdf"));
    GenericDialog dialog = dialog();
    see("dropped scan", new File(text(dialog, "scan")).getName());
    click(dialog, 1);
  }

  private static GenericDialog choose(String label) throws Exception {
    MenuItem item =
        items(Menus.getMenuBar().getMenu(5))
            .filter(candidate -> candidate.getLabel().equals(label))
            .findFirst()
            .orElseThrow();
    see("menu", ((Menu) item.getParent()).getLabel());
    EventQueue.invokeAndWait(
        () -> item.dispatchEvent(new ActionEvent(item, ActionEvent.ACTION_PERFORMED, label)));
    return dialog();
  }

  private static Stream<MenuItem> items(MenuItem item) {
    return item instanceof Menu menu
        ? IntStream.range(0, menu.getItemCount()).mapToObj(menu::getItem).flatMap(MenuUser::items)
        : Stream.of(item);
  }

  private static GenericDialog dialog() throws InterruptedException {
    return await(
        () ->
            Stream.of(Window.getWindows())
                .filter(window -> window instanceof GenericDialog && window.isShowing())
                .map(GenericDialog.class::cast)
                .findFirst());
  }

  private static ImagePlus image(String title) throws InterruptedException {
    return await(
        () -> Optional.ofNullable(WindowManager.getImage(title)).filter(ImagePlus::isVisible));
  }

  private static Stream<Component> parts(Component whole) {
    return whole instanceof Container container
        ? Stream.of(container.getComponents()).flatMap(MenuUser::parts)
        : Stream.of(whole);
  }

  private static Component part(GenericDialog dialog, String name) {
    return parts(dialog).filter(part -> name.equals(part.getName())).findFirst().orElseThrow();
  }

  private static String text(GenericDialog dialog, String name) {
    return ((TextComponent) part(dialog, name)).getText();
  }

  private static void type(GenericDialog dialog, String name, String text) throws Exception {
    EventQueue.invokeAndWait(
        () -> {
          if (part(dialog, name) instanceof Choice choice) {
            choice.select(text);
          } else {
            ((TextField) part(dialog, name)).setText(text);
          }
        });
  }

  /** Button 0 is OK, and 1 is Cancel. */
  private static void click(GenericDialog dialog, int index) throws Exception {
    Button button = dialog.getButtons()[index];
    EventQueue.invokeAndWait(
        () ->
            button.dispatchEvent(
                new ActionEvent(button, ActionEvent.ACTION_PERFORMED, button.getLabel())));
  }

  private static <T> T await(Supplier<Optional<T>> sought) throws InterruptedException {
    long deadline = System.currentTimeMillis() + PATIENCE_MILLIS;
    while (sought.get().isEmpty() && System.currentTimeMillis() < deadline) {
      Thread.sleep(20);
    }
    return sought.get().orElseThrow();
  }

  private static void see(String name, Object value) {
    System.out.println(name + "=" + value);
  }
}
