package org.mh3d.io;

import java.util.List;
import java.util.TreeSet;
import org.mh3d.base.BadInputException;

/**
 * The foreground frames to average, counted from 1 in the order of their recording.
 *
 * @param numbers ascending; empty for all
 */
public record Frames(List<Integer> numbers) {
  public static final Frames ALL = new Frames(List.of());

  public Frames {
    numbers = List.copyOf(new TreeSet<>(numbers));
  }

  public static Frames only(int number) {
    return new Frames(List.of(number));
  }

  /** The chosen ones of a file's frames. */
  public <T> List<T> of(List<T> frames, String name) {
    if (numbers.isEmpty()) {
      return frames;
    }
    for (int number : numbers) {
      if (number < 1 || number > frames.size()) {
        throw new BadInputException(
            name
                + " has "
                + frames.size()
                + " foreground frame(s), counted from 1; frames asks for "
                + number
                + ".");
      }
    }
    return numbers.stream().map(number -> frames.get(number - 1)).toList();
  }
}
