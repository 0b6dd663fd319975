package org.mh3d.io;

import org.mh3d.scan.Scan;

/** An open recording. The signals of its scans can be read until it is closed. */
public interface ScanFile extends AutoCloseable {
  /** The scan with the frames that the options chose. */
  Scan scan();

  /** The same recording with other frames averaged. */
  Scan scan(Frames frames);

  /** The number of foreground frames. */
  int frameCount();

  @Override
  void close();
}
