package org.mh3d.io.hdf;

import io.jhdf.filter.BitShuffleFilter;
import io.jhdf.filter.Filter;
import io.jhdf.filter.Lz4Filter;
import io.jhdf.filter.LzfFilter;
import io.jhdf.object.message.FilterPipelineMessage.FilterInfo;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import org.mh3d.base.BadInputException;

/**
 * Undoes a chunk's filters. jhdf's own pipeline ignores the mask of filters that a chunk skipped,
 * checks no checksum and inflates without a bound.
 */
final class ChunkFilters {
  private static final int DEFLATE = 1;
  private static final int SHUFFLE = 2;
  private static final int FLETCHER = 3;
  private static final int LZF = 32000;
  private static final int LZ4 = 32004;
  private static final int BIT_SHUFFLE = 32008;
  private static final Set<Integer> KNOWN =
      Set.of(DEFLATE, SHUFFLE, FLETCHER, LZF, LZ4, BIT_SHUFFLE);
  private static final int CHECKSUM_BYTES = 4;
  private static final int FLETCHER_MODULUS = 0xffff;

  private final List<FilterInfo> filters;
  private final int elementBytes;
  private final int chunkBytes;

  ChunkFilters(String name, List<FilterInfo> filters, int elementBytes, int chunkBytes) {
    for (FilterInfo filter : filters) {
      if (!KNOWN.contains(filter.getId())) {
        throw new BadInputException(
            name
                + " is compressed with HDF5 filter "
                + filter.getId()
                + " ("
                + filter.getName()
                + "), which cannot be read here. Rewrite it with: h5repack -f GZIP=4 IN OUT");
      }
    }
    this.filters = filters;
    this.elementBytes = elementBytes;
    this.chunkBytes = chunkBytes;
  }

  byte[] decode(byte[] stored, int skipped) throws IOException {
    byte[] bytes = stored;
    try {
      for (int i = filters.size() - 1; i >= 0; i--) {
        if ((skipped >> i & 1) == 0) {
          bytes = undo(filters.get(i), bytes);
        }
      }
    } catch (DataFormatException | RuntimeException | OutOfMemoryError e) {
      throw new IOException("a compressed chunk is damaged", e);
    }
    if (bytes.length != chunkBytes) {
      throw new IOException("a chunk is damaged: it has the wrong length");
    }
    return bytes;
  }

  private byte[] undo(FilterInfo filter, byte[] bytes) throws DataFormatException, IOException {
    return switch (filter.getId()) {
      case DEFLATE -> inflate(bytes);
      case SHUFFLE -> unshuffle(bytes);
      case FLETCHER -> withoutChecksum(bytes);
      default -> RareFilters.of(filter.getId()).decode(bytes, filter.getData());
    };
  }

  private byte[] inflate(byte[] bytes) throws DataFormatException {
    Inflater inflater = new Inflater();
    try {
      inflater.setInput(bytes);
      byte[] plain = new byte[chunkBytes];
      int length = inflater.inflate(plain);
      if (!inflater.finished()) {
        // A checksum may have been added before compressing.
        plain = Arrays.copyOf(plain, chunkBytes + CHECKSUM_BYTES + 1);
        length += inflater.inflate(plain, length, plain.length - length);
      }
      if (!inflater.finished()) {
        throw new DataFormatException("the stream does not end with the chunk");
      }
      return length == plain.length ? plain : Arrays.copyOf(plain, length);
    } finally {
      inflater.end();
    }
  }

  private byte[] unshuffle(byte[] bytes) {
    byte[] plain = bytes.clone();
    int count = bytes.length / elementBytes;
    for (int place = 0; place < elementBytes; place++) {
      spread(bytes, place * count, count, plain, place, elementBytes);
    }
    return plain;
  }

  private static void spread(byte[] from, int first, int count, byte[] to, int place, int step) {
    for (int i = 0; i < count; i++) {
      to[place + i * step] = from[first + i];
    }
  }

  private static byte[] withoutChecksum(byte[] bytes) throws IOException {
    int length = bytes.length - CHECKSUM_BYTES;
    long low = 0;
    long high = 0;
    for (int i = 0; i < length; i += 2) {
      low += (bytes[i] & 0xff) << 8 | (i + 1 < length ? bytes[i + 1] & 0xff : 0);
      high += low;
      if (high > 1L << 60) {
        low %= FLETCHER_MODULUS;
        high %= FLETCHER_MODULUS;
      }
    }
    int stored = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt(length);
    if ((low - (stored & 0xffff)) % FLETCHER_MODULUS != 0
        || (high - (stored >>> 16)) % FLETCHER_MODULUS != 0) {
      throw new IOException("a chunk is damaged: its checksum does not match");
    }
    return Arrays.copyOf(bytes, length);
  }

  /** Apart, so that their libraries are loaded only for a file that uses them. */
  private static final class RareFilters {
    static Filter of(int id) {
      return switch (id) {
        case LZF -> new LzfFilter();
        case LZ4 -> new Lz4Filter();
        default -> new BitShuffleFilter();
      };
    }
  }
}
