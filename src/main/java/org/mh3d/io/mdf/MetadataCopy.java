package org.mh3d.io.mdf;

import java.io.IOException;
import java.util.List;
import org.mh3d.io.array.Box;
import org.mh3d.io.array.NumberType;
import org.mh3d.io.array.NumericArray;
import org.mh3d.io.hdf.Element;
import org.mh3d.io.hdf.HdfSink;
import org.mh3d.io.hdf.HdfSource;

/** Copies what a scan's file says of its study, tracer, scanner and acquisition. */
final class MetadataCopy {
  private MetadataCopy() {}

  static void copy(HdfSource scan, HdfSink sink) throws IOException {
    for (String group : List.of("/study", "/experiment", "/tracer", "/scanner", "/acquisition")) {
      for (String path : scan.datasetsNamedIn(group)) {
        long[] shape = scan.shape(path);
        List<String> texts = scan.texts(path);
        if (!texts.isEmpty()) {
          sink.texts(path, shape, texts);
        } else if (scan.isNumeric(path)) {
          numbers(scan.array(path).orElseThrow(), path, sink);
        }
      }
    }
  }

  private static void numbers(NumericArray array, String path, HdfSink sink) throws IOException {
    if (array.rank() == 0) {
      sink.numbers(path, element(array), array.shape(), array.readAll());
    } else if (array.elements() > 0 && isStored(array)) {
      sink.compressed(
          path,
          element(array),
          array.shape(),
          (first, count) -> array.read(Box.rows(array.shape(), first, count)));
    }
  }

  /** A field may declare any size and store nothing. */
  private static boolean isStored(NumericArray array) {
    return array.shape()[0] <= Integer.MAX_VALUE
        && array.elements() / (double) array.shape()[0] <= 1 << 22
        && array.storage().isWritten(Box.rows(array.shape(), array.shape()[0] - 1, 1));
  }

  private static Element element(NumericArray array) {
    if (array.parts() == 2) {
      return Element.COMPLEX128;
    }
    if (array.type().kind() == NumberType.Kind.FLOAT) {
      return Element.FLOAT64;
    }
    boolean flag = array.type().bytes() == 1 && array.type().kind() == NumberType.Kind.SIGNED;
    return flag ? Element.INT8 : Element.INT64;
  }
}
