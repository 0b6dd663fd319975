package org.mh3d.io.mdf;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.mh3d.io.array.NumericArray;
import org.mh3d.io.hdf.Element;
import org.mh3d.io.hdf.HdfSink;
import org.mh3d.io.hdf.HdfSource;

/** Makes a time series out of a scan of one frame. */
public final class Series {
  private Series() {}

  /** Each frame is the scan's times a factor. The file names a subject, date and tracer. */
  public static Path write(Path scan, Path series, double... factors) throws IOException {
    try (HdfSource source = HdfSource.open(scan);
        HdfSink sink = new HdfSink(series)) {
      MetadataCopy.copy(source, sink);
      sink.text("/version", "2.1.0");
      sink.text("/experiment/subject", "mouse 7");
      sink.text("/acquisition/startTime", "2024-03-05T09:30:00.000");
      sink.texts("/tracer/name", new long[] {1}, List.of("ferucarbotran"));
      sink.number("/acquisition/numFrames", Element.INT64, factors.length);
      NumericArray data = source.array("/measurement/data").orElseThrow();
      double[] samples = data.readAll();
      long[] shape = data.shape().clone();
      shape[0] = factors.length;
      sink.numbers(
          "/measurement/data",
          Element.FLOAT32,
          shape,
          Arrays.stream(factors)
              .flatMap(factor -> Arrays.stream(samples).map(sample -> factor * sample))
              .toArray());
      sink.finish();
    }
    return series;
  }
}
