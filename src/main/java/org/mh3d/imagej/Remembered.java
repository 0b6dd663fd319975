package org.mh3d.imagej;

import ij.ImagePlus;
import ij.Prefs;
import ij.WindowManager;
import java.util.LinkedHashMap;
import java.util.Map;
import org.mh3d.command.option.Option;
import org.mh3d.command.option.Style;
import org.mh3d.command.support.Mh3dCommand;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.PortraitStacks;

/** What a dialog starts with. Only dialogs read it, so it never reaches a macro. */
final class Remembered {
  private Remembered() {}

  /** The last values, then what the active image suggests, then the preset ones. */
  static Map<String, String> values(Mh3dCommand command, Map<String, String> preset) {
    Map<String, String> values = new LinkedHashMap<>();
    for (Option option : command.options().all()) {
      String value = isKept(command, option) ? Prefs.get(key(command, option), "") : "";
      if (!value.isEmpty()) {
        values.put(option.name(), value);
      }
    }
    if (preset.isEmpty()) {
      suggestActiveImage(command, values);
    }
    values.putAll(preset);
    return values;
  }

  static void keep(Mh3dCommand command, Map<String, String> values) {
    for (Option option : command.options().all()) {
      if (isKept(command, option)) {
        Prefs.set(key(command, option), values.getOrDefault(option.name(), ""));
      }
    }
  }

  /** A remembered output would overwrite the last result, and the last run's image is gone. */
  private static boolean isKept(Mh3dCommand command, Option option) {
    return !option.has(Style.SAVE)
        && (!option.has(Style.IMAGE) || command.options().isAdvanced(option));
  }

  private static void suggestActiveImage(Mh3dCommand command, Map<String, String> values) {
    ImagePlus active = WindowManager.getCurrentImage();
    if (active == null) {
      return;
    }
    boolean portraits = ImagePluses.record(active).holds(PortraitStacks.CONTENT);
    command
        .options()
        .find(portraits ? "portraits" : "image")
        .ifPresent(
            option -> {
              values.put(option.name(), active.getTitle());
              values.remove("scan");
            });
  }

  private static String key(Mh3dCommand command, Option option) {
    return "mh3d." + command.name() + "." + option.name();
  }
}
