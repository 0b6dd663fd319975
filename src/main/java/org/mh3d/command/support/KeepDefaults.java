package org.mh3d.command.support;

import org.scijava.Priority;
import org.scijava.module.Module;
import org.scijava.module.ModuleItem;
import org.scijava.module.process.AbstractPreprocessorPlugin;
import org.scijava.module.process.PreprocessorPlugin;
import org.scijava.plugin.Plugin;

/**
 * Marks our optional inputs as settled. SciJava would otherwise fill an empty number with its
 * minimum, and any option with the value of an earlier run.
 */
@Plugin(type = PreprocessorPlugin.class, priority = Priority.EXTREMELY_HIGH)
public final class KeepDefaults extends AbstractPreprocessorPlugin {
  @Override
  public void process(Module module) {
    if (module.getDelegateObject() instanceof Mh3dCommand) {
      for (ModuleItem<?> input : module.getInfo().inputs()) {
        if (!input.isRequired()) {
          module.resolveInput(input.getName());
        }
      }
    }
  }
}
