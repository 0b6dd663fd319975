package org.mh3d.io.hdf;

import io.jhdf.dataset.DatasetReader;
import io.jhdf.object.datatype.CompoundDataType;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.message.DataLayoutMessage;
import io.jhdf.object.message.DataLayoutMessage.CompactDataLayoutMessage;
import io.jhdf.object.message.DataLayoutMessage.ContiguousDataLayoutMessage;
import io.jhdf.object.message.DataSpace;
import io.jhdf.object.message.FilterPipelineMessage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.BadInputException;
import org.mh3d.io.array.Box;
import org.mh3d.io.array.ContiguousStorage;
import org.mh3d.io.array.NumberType;
import org.mh3d.io.array.NumericArray;
import org.mh3d.io.array.Storage;

/** A dataset's shape, type and values. */
final class HdfDataset {
  private static final int MOST_TEXTS = 100_000;
  private static final int NO_ELEMENTS = 2;

  /** HDF5 2's own complex numbers: a head of 8 bytes, and then the type of a part. */
  private static final int COMPLEX_CLASS = 11;

  /**
   * The last versions that jhdf takes. The later ones lay out what is read here in the same way.
   */
  private static final int TYPE_VERSION = 3;

  private static final int LAYOUT_VERSION = 4;

  private final HdfBytes file;
  private final HdfObject header;
  private final String label;
  private final DataSpace space;
  private final DataType type;
  private final boolean complex;

  HdfDataset(HdfBytes file, HdfObject header, String label) {
    this.file = file;
    this.header = header;
    this.label = label;
    space =
        DataSpace.readDataSpace(
            header.first(HdfObject.DATASPACE).orElseThrow(), file.storage().getSuperblock());
    ByteBuffer message = header.first(HdfObject.DATATYPE).orElseThrow();
    complex = (message.get(0) & 15) == COMPLEX_CLASS;
    int at = complex ? 8 : 0;
    int version = Math.min(TYPE_VERSION, message.get(at) >> 4 & 15);
    message.put(at, (byte) (version << 4 | (message.get(at) & 15)));
    type = DataType.readDataType(message.position(at));
    for (long length : shape()) {
      if (length < 0) {
        throw new IllegalStateException("a negative length");
      }
    }
  }

  /** Whether it has not even a shape, as programs store "nothing". */
  boolean isNull() {
    return space.getType() == NO_ELEMENTS;
  }

  long[] shape() {
    return space.getDimensionsAsLong();
  }

  boolean isNumeric() {
    return HdfTypes.ofPart(type).isPresent();
  }

  boolean isText() {
    return type.getJavaType() == String.class && !isNumeric();
  }

  List<String> texts() throws IOException {
    long count = space.getTotalLength();
    if (count == 0) {
      return List.of();
    }
    if (count > MOST_TEXTS) {
      throw new IllegalStateException("too many strings");
    }
    ByteBuffer stored =
        ByteBuffer.wrap(storage(type.getSize()).read(whole())).order(ByteOrder.LITTLE_ENDIAN);
    return List.of((String[]) DatasetReader.readDataset(type, stored, (int) count, file.storage()));
  }

  NumericArray numbers() throws IOException {
    Optional<NumberType> part = HdfTypes.ofPart(type);
    if (part.isEmpty()) {
      throw new BadInputException(
          label
              + " has a type that cannot be read as numbers. Store it as integers of 8 to 64 bits,"
              + " float32, float64, or pairs named r and i.");
    }
    int parts = complex || type instanceof CompoundDataType ? 2 : 1;
    return new NumericArray(label, shape(), part.get(), parts, storage(parts * part.get().bytes()));
  }

  private Box whole() {
    long[] shape = shape();
    return Box.rows(shape, 0, shape.length == 0 ? 1 : (int) shape[0]);
  }

  private Storage storage(int elementBytes) throws IOException {
    if (header.has(HdfObject.EXTERNAL_FILES)) {
      throw new IllegalStateException("data in another file");
    }
    ByteBuffer message = header.first(HdfObject.LAYOUT).orElseThrow();
    message.put(0, (byte) Math.min(LAYOUT_VERSION, message.get(0)));
    DataLayoutMessage layout =
        DataLayoutMessage.createDataLayoutMessage(
            message, file.storage().getSuperblock(), new BitSet());
    double bytes = (double) space.getTotalLength() * elementBytes;
    if (layout instanceof ContiguousDataLayoutMessage plain) {
      if (plain.getAddress() == HdfBytes.NOWHERE || bytes == 0) {
        return new FilledStorage(fill(elementBytes));
      }
      if (!file.holds(plain.getAddress(), bytes)) {
        throw new IOException("it is truncated or damaged");
      }
      return new ContiguousStorage(
          file.storage().getFileChannel(),
          file.storage().getUserBlockSize() + plain.getAddress(),
          shape(),
          elementBytes);
    }
    if (layout instanceof CompactDataLayoutMessage compact) {
      if (compact.getDataBuffer().remaining() < bytes) {
        throw new IOException("it is damaged");
      }
      byte[] all = new byte[(int) bytes];
      compact.getDataBuffer().get(all);
      return Storage.of(all, whole(), elementBytes);
    }
    ChunkIndex index = ChunkIndex.read(label, file, layout, message.get(2), space, elementBytes);
    Optional<ByteBuffer> filters = header.first(HdfObject.FILTERS);
    return new ChunkedStorage(
        file,
        index,
        new ChunkFilters(
            label,
            filters.isEmpty()
                ? List.of()
                : new FilterPipelineMessage(filters.get(), new BitSet()).getFilters(),
            elementBytes,
            index.chunkBytes()),
        fill(elementBytes));
  }

  /** What was never written reads as this; by default as zero. */
  private byte[] fill(int elementBytes) {
    byte[] fill = new byte[elementBytes];
    for (ByteBuffer message : header.all(HdfObject.FILL_VALUE)) {
      // A size and the value follow the version and the settings, if a value is defined.
      message.position(message.get(0) < 3 ? 4 : 2);
      if (message.remaining() >= Integer.BYTES + elementBytes && message.getInt() == elementBytes) {
        message.get(fill);
      }
    }
    return fill;
  }
}
