package org.mh3d.command.batch;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.mh3d.command.option.Values;

/**
 * One of several equal parts of a list.
 *
 * @param number from 1
 */
public record Shard(int number, int count) {
  public static final Shard WHOLE = new Shard(1, 1);

  public static Shard parse(String typed) {
    Matcher parts = Pattern.compile("(\\d{1,9}) ?/ ?(\\d{1,9})").matcher(typed.strip());
    Shard shard =
        parts.matches()
            ? new Shard(Integer.parseInt(parts.group(1)), Integer.parseInt(parts.group(2)))
            : new Shard(0, 0);
    if (shard.number < 1 || shard.number > shard.count) {
      throw Values.refusal("shard", typed, "give part/parts, counting from 1, such as 3/10");
    }
    return shard;
  }

  /** What a file's name gains, so that each shard has its own. */
  public String suffix() {
    return count > 1 ? "-" + number + "-of-" + count : "";
  }

  public <T> List<T> of(List<T> all) {
    return IntStream.range(0, all.size())
        .filter(i -> i % count == number - 1)
        .mapToObj(all::get)
        .toList();
  }
}
