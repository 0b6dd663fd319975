package org.mh3d.io;

import java.util.Optional;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Signal;

/** An open recording. The signals of its scans can be read until it is closed. */
public interface ScanFile extends AutoCloseable {
  /** The scan with the frames that the options chose. */
  Scan scan();

  /** The same recording with other frames averaged. */
  Scan scan(Frames frames);

  /** The number of foreground frames. */
  int frameCount();

  /** The format and what it holds, in words. */
  String describe();

  /** The first chosen frame as the converter gave it; empty where the file holds processed data. */
  Optional<Signal> digitised();

  /** The same for the first of other frames. */
  default Optional<Signal> digitised(Frames frames) {
    return digitised();
  }

  @Override
  void close();
}
