package org.mh3d;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Progress;
import org.mh3d.command.Commands;
import org.mh3d.command.option.Option;
import org.mh3d.command.support.Mh3dCommand;
import org.scijava.command.CommandInfo;
import org.scijava.module.ModuleException;
import org.scijava.module.ModuleInfo;
import org.scijava.module.ModuleItem;

/**
 * What programs and macros were written against. Each line of a listing is a fact about a release,
 * and must still hold: additions pass, removals fail. A release adds lines and never takes one out.
 */
class ReleasedApiTest {
  private static final Path LISTINGS = Path.of("test-data", "released");

  @Test
  void theOfferedSignaturesRemain() throws Exception {
    List<String> released = Files.readAllLines(LISTINGS.resolve("signatures.txt"));
    Set<String> today = new HashSet<>();
    for (String name : released.stream().map(line -> line.split(" ")[0]).distinct().toList()) {
      today.addAll(signatures(Class.forName("org.mh3d." + name)));
    }
    assertRemain(released, today);
  }

  @Test
  void anInterfaceThatUsersImplementAsksForNothingNew() throws Exception {
    List<String> released = Files.readAllLines(LISTINGS.resolve("signatures.txt"));
    assertThat(signatures(Progress.class))
        .filteredOn(line -> line.contains(" abstract "))
        .isNotEmpty()
        .isSubsetOf(released);
  }

  @Test
  void theCommandsAndTheirOptionsRemain() throws Exception {
    assertRemain(Files.readAllLines(LISTINGS.resolve("commands.txt")), Set.copyOf(commands()));
  }

  @Test
  void theMenuItemsRemain() throws IOException {
    assertRemain(
        menuItems(LISTINGS.resolve("menu.txt")), Set.copyOf(menuItems(Path.of("plugins.config"))));
  }

  /** Each label with its menu. A macro finds an item by its label, in whichever submenu it is. */
  private static List<String> menuItems(Path file) throws IOException {
    return Files.readAllLines(file).stream()
        .map(line -> line.replaceFirst("\",.*", "\"").replaceFirst("^(Plugins>MH3D)>[^,]*", "$1"))
        .toList();
  }

  private static void assertRemain(List<String> released, Set<String> today) {
    assertThat(released).isNotEmpty();
    assertThat(released.stream().filter(line -> !today.contains(line)))
        .as("released, and now gone")
        .isEmpty();
  }

  static List<String> signatures(Class<?> type) {
    List<String> facts = new ArrayList<>();
    if (Modifier.isPublic(type.getModifiers())) {
      facts.add(type.isInterface() ? "is a public interface" : "is a public class");
    }
    for (Class<?> above = type.getSuperclass(); above != null; above = above.getSuperclass()) {
      facts.add("is a " + above.getName());
    }
    Stream.of(type.getInterfaces()).forEach(above -> facts.add("is a " + above.getName()));
    for (Constructor<?> constructor : type.getConstructors()) {
      facts.add("new" + list(constructor.getGenericParameterTypes()));
    }
    for (Field field : type.getFields()) {
      facts.add(field.getName() + ": " + field.getGenericType().getTypeName());
    }
    for (Method method : type.getMethods()) {
      String signature =
          (Modifier.isStatic(method.getModifiers()) ? "static " : "")
              + method.getName()
              + list(method.getGenericParameterTypes())
              + ": "
              + method.getGenericReturnType().getTypeName();
      facts.add(signature);
      if (Modifier.isAbstract(method.getModifiers())) {
        facts.add("abstract " + signature);
      }
    }
    return about(type.getName(), facts);
  }

  /** Each command as the command line and as SciJava's CommandService see it. */
  static List<String> commands() throws ModuleException {
    List<String> lines = new ArrayList<>();
    for (Mh3dCommand command : Commands.all()) {
      List<String> facts = new ArrayList<>();
      facts.add("is " + command.getClass().getName());
      facts.add("has the label " + command.label());
      ModuleInfo info = new CommandInfo(command.getClass()).createModule().getInfo();
      for (ModuleItem<?> input : info.inputs()) {
        facts.add("input " + input.getName() + ": " + input.getType().getName());
      }
      for (ModuleItem<?> output : info.outputs()) {
        facts.add("output " + output.getName() + ": " + output.getType().getName());
      }
      for (Option option : command.options().all()) {
        facts.add("option " + option.name());
        option.choices().forEach(choice -> facts.add("option " + option.name() + "=" + choice));
      }
      lines.addAll(about(command.name(), facts));
    }
    return lines;
  }

  private static String list(Type[] types) {
    return Stream.of(types).map(Type::getTypeName).collect(Collectors.joining(", ", "(", ")"));
  }

  private static List<String> about(String subject, List<String> facts) {
    return facts.stream()
        .map(fact -> (subject + " " + fact).replaceAll("org\\.mh3d\\.|java\\.(lang|util)\\.", ""))
        .sorted()
        .toList();
  }
}
