package org.mh3d.imagej;

import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mh3d.command.option.Option;
import org.mh3d.command.option.Options;

/** Messages name options as a macro does. In a dialog they go by their labels. */
record DialogWords(Options options) {
  private static final Pattern REFUSED =
      Pattern.compile("(\\w+)=(.*?) cannot be used: ", Pattern.DOTALL);
  private static final Pattern MISSING =
      Pattern.compile("The option (\\w+) is missing; give \\S+\\.");

  /** A name with a value, or one that is no plain word. Not within a file's name. */
  private static final Pattern MENTION =
      Pattern.compile("(?<![^\\s(])([a-z_]+)(?:=([^\\s;)]*[^\\s.,;)])|(?=[.,;:)]*(?:\\s|$)))");

  /** What the user typed is left as it is. */
  String of(String message) {
    Matcher refused = REFUSED.matcher(message);
    Matcher missing = MISSING.matcher(message);
    if (refused.lookingAt() && options.find(refused.group(1)).isPresent()) {
      return label(refused)
          + ": "
          + refused.group(2)
          + " cannot be used; "
          + relabel(message.substring(refused.end()));
    } else if (missing.lookingAt() && options.find(missing.group(1)).isPresent()) {
      return label(missing) + " must be given." + relabel(message.substring(missing.end()));
    }
    return relabel(message);
  }

  /** The option that a message is about, if it starts by naming one. */
  Optional<Option> culprit(String message) {
    return java.util.stream.Stream.of(REFUSED, MISSING)
        .map(pattern -> pattern.matcher(message))
        .filter(Matcher::lookingAt)
        .findFirst()
        .flatMap(match -> options.find(match.group(1)));
  }

  private String relabel(String text) {
    return MENTION
        .matcher(text)
        .replaceAll(
            mention -> {
              String value = mention.group(2);
              if (options.find(mention.group(1)).isEmpty()
                  || (value == null && !mention.group(1).contains("_"))) {
                return Matcher.quoteReplacement(mention.group());
              }
              boolean placeholder = value == null || value.matches("[A-Z]+(\\.\\w+)?");
              return Matcher.quoteReplacement(label(mention) + (placeholder ? "" : " = " + value));
            });
  }

  private String label(MatchResult mention) {
    return '"' + options.find(mention.group(1)).orElseThrow().label() + '"';
  }
}
