package org.mh3d.imagej;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.mh3d.command.Commands;
import org.mh3d.command.option.Options;

class DialogWordsTest {
  private final Options options = Commands.named("measure").options();
  private final DialogWords words = new DialogWords(options);

  @Test
  void optionsGoByTheirLabels() {
    assertThat(words.of("minimum_ug applies to found regions. Give regions=auto, or image=FILE."))
        .isEqualTo(
            "\"Smallest source (µg)\" applies to found regions. Give \"Regions\" = auto, or \"Iron image\".");
    assertThat(words.of(Options.missing(options.find("output").orElseThrow()).getMessage()))
        .startsWith("\"Save table as\" must be given. A CSV");
  }

  @Test
  void whatTheUserTypedStaysAsItIs() {
    String refusal = "regions=my minimum_ug $1 cannot be used: draw an area.";
    assertThat(words.of(refusal))
        .isEqualTo("\"Regions\": my minimum_ug $1 cannot be used; draw an area.");
    assertThat(words.culprit(refusal)).isEqualTo(options.find("regions"));
    String missing = "/data/minimum_ug.tif and minimum_ug.roi were not found.";
    assertThat(words.of(missing)).isEqualTo(missing);
  }
}
