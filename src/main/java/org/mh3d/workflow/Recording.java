package org.mh3d.workflow;

import java.nio.file.Path;
import java.util.Optional;
import java.util.function.BiFunction;
import org.mh3d.io.Frames;
import org.mh3d.scan.Scan;

/** A scan before it is filtered: a file, or samples in memory. */
public final class Recording {
  /** What its results are named after. */
  final String name;

  private final BiFunction<Workflow, FilterRequest, PortraitSource> portraits;

  private Recording(String name, BiFunction<Workflow, FilterRequest, PortraitSource> portraits) {
    this.name = name;
    this.portraits = portraits;
  }

  /** A file of any format that the menu takes, with its frames averaged. */
  public static Recording of(Path file) {
    InputFile input = InputFile.of(file.toFile());
    return new Recording(
        file.toString(),
        (workflow, filter) ->
            workflow.portraits(new ScanRequest(input, Frames.ALL, Optional.empty(), filter)));
  }

  /** With a filter of its own. */
  public static Recording of(ScanRequest request) {
    return new Recording(
        request.file().path().toString(), (workflow, any) -> workflow.portraits(request));
  }

  static Recording of(Scan scan) {
    return new Recording(
        "recording",
        (workflow, filter) ->
            PortraitSource.of(
                PortraitStage.of(scan, Optional.empty(), filter, workflow.progress())));
  }

  PortraitSource portraits(StageSetup setup) {
    return portraits.apply(setup.workflow(), setup.tracer().filter());
  }
}
