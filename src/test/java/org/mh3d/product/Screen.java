package org.mh3d.product;

import ij.ImagePlus;
import ij.Menus;
import ij.WindowManager;
import ij.gui.GenericDialog;
import java.awt.Button;
import java.awt.Checkbox;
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
import java.io.File;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.swing.JFileChooser;
import javax.swing.JTextPane;

/** Finds and works the menus and windows of a running ImageJ. */
final class Screen {
  private static final int FILE_MENU = 0;
  static final int PLUGINS_MENU = 5;
  private static final long PATIENCE_MILLIS = 60_000;

  private Screen() {}

  static GenericDialog choose(String label) throws Exception {
    press(label);
    return dialog(label.replace("...", ""));
  }

  static void press(String label) throws Exception {
    MenuItem item =
        IntStream.of(FILE_MENU, PLUGINS_MENU)
            .mapToObj(Menus.getMenuBar()::getMenu)
            .flatMap(Screen::items)
            .filter(candidate -> candidate.getLabel().equals(label))
            .findFirst()
            .orElseThrow();
    MenuUser.see("menu", ((Menu) item.getParent()).getLabel());
    EventQueue.invokeAndWait(
        () -> item.dispatchEvent(new ActionEvent(item, ActionEvent.ACTION_PERFORMED, label)));
  }

  static Stream<MenuItem> items(MenuItem item) {
    return item instanceof Menu menu
        ? IntStream.range(0, menu.getItemCount()).mapToObj(menu::getItem).flatMap(Screen::items)
        : Stream.of(item);
  }

  static GenericDialog dialog(String title) throws InterruptedException {
    return await(
        () ->
            Stream.of(Window.getWindows())
                .filter(window -> window instanceof GenericDialog && window.isShowing())
                .map(GenericDialog.class::cast)
                .filter(dialog -> dialog.getTitle().startsWith(title))
                .filter(dialog -> !dialog.isModal() || aThreadWaitsForADialog())
                .findFirst());
  }

  /** AWT never wakes a thread whose dialog was closed before it began to wait. */
  private static boolean aThreadWaitsForADialog() {
    return Thread.getAllStackTraces().values().stream()
        .flatMap(Stream::of)
        .anyMatch(frame -> frame.getClassName().equals("java.awt.WaitDispatchSupport"));
  }

  static Stream<Frame> frames(String title) {
    return Stream.of(Frame.getFrames())
        .filter(frame -> frame.isShowing() && frame.getTitle().startsWith(title));
  }

  static Frame frame(String title) throws InterruptedException {
    return await(() -> frames(title).findFirst());
  }

  static ImagePlus image(String title) throws InterruptedException {
    return await(
        () -> Optional.ofNullable(WindowManager.getImage(title)).filter(ImagePlus::isVisible));
  }

  static Stream<Component> parts(Component whole) {
    return whole instanceof Container container
        ? Stream.concat(
            Stream.of(whole), Stream.of(container.getComponents()).flatMap(Screen::parts))
        : Stream.of(whole);
  }

  static Component part(Window dialog, String name) {
    return parts(dialog).filter(part -> name.equals(part.getName())).findFirst().orElseThrow();
  }

  static String text(Window dialog, String name) {
    return part(dialog, name) instanceof JTextPane pane
        ? pane.getText()
        : ((TextComponent) part(dialog, name)).getText();
  }

  static void type(GenericDialog dialog, String name, String text) throws Exception {
    EventQueue.invokeAndWait(
        () -> {
          if (part(dialog, name) instanceof Choice choice) {
            choice.select(text);
          } else if (part(dialog, name) instanceof Checkbox box) {
            box.setState(Boolean.parseBoolean(text));
          } else {
            ((TextField) part(dialog, name)).setText(text);
          }
        });
  }

  /** Button 0 is OK, 1 is Cancel and 3 is Help. */
  static void click(GenericDialog dialog, int index) throws Exception {
    Button button = dialog.getButtons()[index];
    EventQueue.invokeAndWait(
        () ->
            button.dispatchEvent(
                new ActionEvent(button, ActionEvent.ACTION_PERFORMED, button.getLabel())));
  }

  static <T> T await(Supplier<Optional<T>> sought) throws InterruptedException {
    long deadline = System.currentTimeMillis() + PATIENCE_MILLIS;
    Optional<T> found = sought.get();
    while (found.isEmpty() && System.currentTimeMillis() < deadline) {
      Thread.sleep(20);
      found = sought.get();
    }
    return found.orElseThrow();
  }

  /** ImageJ runs a menu item on a thread of its name. */
  static void finish(String label) throws InterruptedException {
    await(
        () ->
            Optional.of(label)
                .filter(
                    name ->
                        Thread.getAllStackTraces().keySet().stream()
                            .noneMatch(thread -> thread.getName().equals(name))));
  }

  /** Answers the Swing file chooser that is about to open. */
  static void chooseFile(File file) throws Exception {
    JFileChooser chooser =
        await(
            () ->
                Stream.of(Window.getWindows())
                    .flatMap(Screen::parts)
                    .filter(part -> part instanceof JFileChooser && part.isShowing())
                    .map(JFileChooser.class::cast)
                    .findFirst());
    EventQueue.invokeAndWait(
        () -> {
          chooser.setSelectedFile(file);
          chooser.approveSelection();
        });
  }
}
