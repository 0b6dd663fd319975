package org.mh3d.io.hdf;

import io.jhdf.ObjectHeader;
import io.jhdf.Superblock;
import io.jhdf.checksum.ChecksumUtils;
import io.jhdf.dataset.chunked.Chunk;
import io.jhdf.dataset.chunked.indexing.ChunkImpl;
import io.jhdf.dataset.chunked.indexing.FixedArrayIndexWriter;
import io.jhdf.filter.DeflatePipelineFilter;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.message.DataLayoutMessage.ChunkedDataLayoutMessageV4;
import io.jhdf.object.message.DataLayoutMessage.ContiguousDataLayoutMessage;
import io.jhdf.object.message.DataSpace;
import io.jhdf.object.message.DataSpaceMessage;
import io.jhdf.object.message.DataTypeMessage;
import io.jhdf.object.message.FillValueMessage;
import io.jhdf.object.message.FilterPipelineMessage;
import io.jhdf.object.message.GroupInfoMessage;
import io.jhdf.object.message.LinkInfoMessage;
import io.jhdf.object.message.LinkMessage;
import io.jhdf.object.message.Message;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Writes an HDF5 file from front to back, out of jhdf's messages. jhdf's own writer wants each
 * dataset whole in memory, as nested arrays, and makes a system call for every innermost row.
 */
public final class HdfSink implements AutoCloseable {
  private static final int SUPERBLOCK_BYTES = 64;
  private static final int BLOCK_BYTES = 1 << 19;
  private static final int FAST_DEFLATE = 1;

  /** HDF5 1.8 cannot read the chunk index that jhdf writes, so only larger arrays are deflated. */
  private static final int LARGEST_PLAIN_BYTES = 1 << 24;

  /** Version 3, which jhdf writes, has the same fields and needs HDF5 1.10. */
  private static final byte SUPERBLOCK_VERSION = 2;

  /** One page of the chunk index holds 2¹⁰ chunks; jhdf writes no second page. */
  private static final int PAGE_BITS = 10;

  private final FileChannel file;
  private final Map<String, Long> datasets = new TreeMap<>();
  private long end = SUPERBLOCK_BYTES;

  /** Gives the numbers of consecutive rows, in row-major order. */
  @FunctionalInterface
  public interface Rows {
    double[] get(int first, int count);
  }

  public HdfSink(Path path) throws IOException {
    file =
        FileChannel.open(
            path,
            StandardOpenOption.CREATE,
            StandardOpenOption.WRITE,
            StandardOpenOption.TRUNCATE_EXISTING);
  }

  public boolean has(String path) {
    return datasets.containsKey(path);
  }

  public void text(String path, String text) throws IOException {
    texts(path, new long[0], List.of(text));
  }

  public void texts(String path, long[] shape, List<String> texts) throws IOException {
    String[] flat = texts.toArray(String[]::new);
    DataType type = DataType.fromObject(flat);
    contiguous(path, type, shape, append(ByteBuffer.wrap(type.encodeData(flat).array())));
  }

  public void number(String path, Element element, double value) throws IOException {
    numbers(path, element, new long[0], value);
  }

  public void numbers(String path, Element element, long[] shape, double... values)
      throws IOException {
    contiguous(path, element.type(), shape, append(ByteBuffer.wrap(element.encode(values))));
  }

  /** An array in one piece, which other programs can map into memory, cut into equal rows. */
  public void streamed(String path, Element element, long[] shape, int rowCount, Rows rows)
      throws IOException {
    long address = append(ByteBuffer.allocate(0));
    int step = (int) Math.max(1, BLOCK_BYTES / (elements(shape) / rowCount * element.bytes()));
    for (long first = 0; first < rowCount; first += step) {
      double[] values = rows.get((int) first, (int) Math.min(step, rowCount - first));
      end = write(ByteBuffer.wrap(element.encode(values)), end);
    }
    contiguous(path, element.type(), shape, address);
  }

  /** An array of many similar rows along its first axis, deflated if it is large. */
  public void compressed(String path, Element element, long[] shape, Rows rows) throws IOException {
    int rowCount = Math.toIntExact(shape[0]);
    int rowBytes = Math.toIntExact(elements(shape) / rowCount * element.bytes());
    int step = Math.max(BLOCK_BYTES / 8 / rowBytes, (rowCount >> PAGE_BITS) + 1);
    if (step >= rowCount || (long) rowCount * rowBytes <= LARGEST_PLAIN_BYTES) {
      streamed(path, element, shape, rowCount, rows);
      return;
    }
    int[] level = {FAST_DEFLATE};
    DeflatePipelineFilter deflate = new DeflatePipelineFilter();
    List<Chunk> chunks = new ArrayList<>();
    for (long first = 0; first < rowCount; first += step) {
      double[] values = rows.get((int) first, (int) Math.min(step, rowCount - first));
      byte[] packed = deflate.encode(Arrays.copyOf(element.encode(values), step * rowBytes), level);
      long[] start = new long[shape.length];
      start[0] = first;
      chunks.add(new ChunkImpl(append(ByteBuffer.wrap(packed)), packed.length, start));
    }
    long index = append(ByteBuffer.allocate(0));
    append(FixedArrayIndexWriter.createFixedArray(chunks, index, step * rowBytes, true, PAGE_BITS));
    int[] chunkShape = new int[shape.length + 1];
    Arrays.setAll(chunkShape, axis -> axis < shape.length ? (int) shape[axis] : element.bytes());
    chunkShape[0] = step;
    FilterPipelineMessage.FilterInfo filter =
        new FilterPipelineMessage.FilterInfo(deflate.getId(), deflate.getName(), false, level);
    dataset(
        path,
        element.type(),
        shape,
        FilterPipelineMessage.create(List.of(filter)),
        ChunkedDataLayoutMessageV4.createFixedArray(index, chunkShape, PAGE_BITS));
  }

  /** Writes the groups and the superblock, without which the file is no HDF5 file. */
  public void finish() throws IOException {
    long root = group("/");
    ByteBuffer block = new Superblock.SuperblockV2V3(0, root).toBuffer(end);
    int checked = block.limit() - Integer.BYTES;
    block.order(ByteOrder.LITTLE_ENDIAN).put(Long.BYTES, SUPERBLOCK_VERSION);
    write(block.putInt(checked, ChecksumUtils.checksum(block.slice(0, checked))), 0);
  }

  private long group(String prefix) throws IOException {
    List<Message> messages =
        new ArrayList<>(List.of(GroupInfoMessage.createBasic(), LinkInfoMessage.createBasic()));
    Set<String> linked = new HashSet<>();
    for (Map.Entry<String, Long> dataset : datasets.entrySet()) {
      if (dataset.getKey().startsWith(prefix)) {
        String[] parts = dataset.getKey().substring(prefix.length()).split("/", 2);
        if (linked.add(parts[0])) {
          long address = parts.length == 1 ? dataset.getValue() : group(prefix + parts[0] + "/");
          messages.add(LinkMessage.create(parts[0], address));
        }
      }
    }
    return append(new ObjectHeader.ObjectHeaderV2(0, messages).toBuffer());
  }

  private void contiguous(String path, DataType type, long[] shape, long address)
      throws IOException {
    long bytes = elements(shape) * type.getSize();
    if (end - address != bytes) {
      throw new IllegalArgumentException(
          path + " got " + (end - address) + " of " + bytes + " bytes");
    }
    dataset(path, type, shape, ContiguousDataLayoutMessage.create(address, bytes));
  }

  private void dataset(String path, DataType type, long[] shape, Message... layout)
      throws IOException {
    List<Message> messages = new ArrayList<>();
    messages.add(DataTypeMessage.create(type));
    messages.add(DataSpaceMessage.create(space(shape)));
    messages.add(FillValueMessage.NO_FILL);
    messages.addAll(List.of(layout));
    datasets.put(path, append(new ObjectHeader.ObjectHeaderV2(0, messages).toBuffer()));
  }

  /** jhdf takes a shape only from a whole array, or from a message of version 2. */
  private static DataSpace space(long[] shape) {
    ByteBuffer message =
        ByteBuffer.allocate(4 + Long.BYTES * shape.length).order(ByteOrder.LITTLE_ENDIAN);
    message.put(new byte[] {2, (byte) shape.length, 0, (byte) Math.min(1, shape.length)});
    Arrays.stream(shape).forEach(message::putLong);
    return DataSpace.readDataSpace(message.flip(), new Superblock.SuperblockV2V3());
  }

  private static long elements(long[] shape) {
    return Arrays.stream(shape).reduce(1, Math::multiplyExact);
  }

  /** Returns the address, which is aligned for any number. */
  private long append(ByteBuffer bytes) throws IOException {
    long address = (end + Long.BYTES - 1) / Long.BYTES * Long.BYTES;
    end = write(bytes, address);
    return address;
  }

  private long write(ByteBuffer bytes, long address) throws IOException {
    long position = address;
    while (bytes.hasRemaining()) {
      position += file.write(bytes, position);
    }
    return position;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
