package org.mh3d.io.hdf;

import java.nio.ByteBuffer;
import java.util.function.ObjLongConsumer;

/**
 * The two arrays that index chunks since HDF5 1.10: the fixed one, and the extensible one of a
 * dataset with one unlimited axis. Each gives its entries with their numbers.
 */
final class ChunkArrays {
  /** After a block's signature: its version and its client. */
  private static final int TAG_BYTES = 2;

  private static final int STATISTICS = 6;

  private final HdfBytes file;
  private final int entryBytes;
  private final long pageEntries;
  private final ObjLongConsumer<ByteBuffer> sink;

  /** The signature, the tags and the address of the array's header. */
  private final int prefix;

  private ChunkArrays(
      HdfBytes file, int entryBytes, int pageBits, ObjLongConsumer<ByteBuffer> sink) {
    this.file = file;
    this.entryBytes = entryBytes;
    this.sink = sink;
    pageEntries = 1L << pageBits;
    prefix = 4 + TAG_BYTES + file.addressBytes();
  }

  static void readFixed(HdfBytes file, long address, ObjLongConsumer<ByteBuffer> sink) {
    ByteBuffer header =
        file.checked("FAHD", address, 8L + file.lengthBytes() + file.addressBytes());
    HdfBytes.skip(header, TAG_BYTES);
    ChunkArrays array = new ChunkArrays(file, header.get(), header.get(), sink);
    long count = file.length(header);
    long block = file.address(header);
    if (block != HdfBytes.NOWHERE) {
      array.fixedBlock(block, count);
    }
  }

  private void fixedBlock(long address, long count) {
    int bitmapBytes = bitmapBytes(count);
    long bytes = prefix + (bitmapBytes > 0 ? bitmapBytes : count * entryBytes);
    ByteBuffer block = file.checked("FADB", address, bytes).position(prefix);
    if (bitmapBytes > 0) {
      pages(address + bytes, 0, count, HdfBytes.take(block, bitmapBytes), 0);
    } else {
      entries(block, 0, count);
    }
  }

  static void readExtensible(HdfBytes file, long address, ObjLongConsumer<ByteBuffer> sink) {
    int statistics = STATISTICS * file.lengthBytes();
    ByteBuffer header = file.checked("EAHD", address, 12L + statistics + file.addressBytes());
    int entryBytes = HdfBytes.skip(header, TAG_BYTES).get();
    Growth growth = new Growth(header.get(), header.get(), header.get(), header.get());
    ChunkArrays array = new ChunkArrays(file, entryBytes, header.get(), sink);
    long block = file.address(HdfBytes.skip(header, statistics));
    if (block != HdfBytes.NOWHERE) {
      array.indexBlock(block, growth);
    }
  }

  /**
   * An extensible array has a few entries in its index block, and then levels of data blocks, which
   * double in size and in number by turns. The index block points to the blocks of the first
   * levels, and to a secondary block for each later one.
   */
  private record Growth(int numberBits, int ownEntries, int leastEntries, int leastBlocks) {
    int levels() {
      return 1 + numberBits - Integer.numberOfTrailingZeros(leastEntries);
    }

    int directLevels() {
      return 2 * Integer.numberOfTrailingZeros(leastBlocks);
    }

    long blocks(int level) {
      return 1L << (level / 2);
    }

    long entries(int level) {
      return (long) leastEntries << ((level + 1) / 2);
    }
  }

  private void indexBlock(long address, Growth growth) {
    long pointers = 2L * (growth.leastBlocks - 1) + growth.levels() - growth.directLevels();
    long bytes = prefix + (long) growth.ownEntries * entryBytes + pointers * file.addressBytes();
    ByteBuffer index = file.checked("EAIB", address, bytes).position(prefix);
    entries(index, 0, growth.ownEntries);
    int head = prefix + (growth.numberBits + 7) / Byte.SIZE;
    long first = growth.ownEntries;
    for (int level = 0; level < growth.levels(); level++) {
      long blocks = growth.blocks(level);
      long count = growth.entries(level);
      if (level < growth.directLevels()) {
        dataBlocks(index, head, first, blocks, count);
      } else {
        long secondary = file.address(index);
        if (secondary != HdfBytes.NOWHERE) {
          long size = head + blocks * (bitmapBytes(count) + file.addressBytes());
          dataBlocks(
              file.checked("EASB", secondary, size).position(head), head, first, blocks, count);
        }
      }
      first += blocks * count;
    }
  }

  /** Takes the bitmap of the blocks' pages, if they have any, and then their addresses. */
  private void dataBlocks(ByteBuffer pointers, int head, long first, long blocks, long count) {
    ByteBuffer bitmap = HdfBytes.take(pointers, Math.toIntExact(blocks * bitmapBytes(count)));
    for (long block = 0; block < blocks; block++) {
      long address = file.address(pointers);
      if (address == HdfBytes.NOWHERE) {
        continue;
      }
      long from = first + block * count;
      if (count > pageEntries) {
        pages(address + head, from, count, bitmap, block * (count / pageEntries));
      } else {
        entries(
            file.checked("EADB", address, head + count * entryBytes).position(head), from, count);
      }
    }
  }

  /** A block of more than one page has a bit for each, which says whether it was written. */
  private int bitmapBytes(long count) {
    long pages = (count + pageEntries - 1) / pageEntries;
    return pages > 1 ? Math.toIntExact((pages + 7) / Byte.SIZE) : 0;
  }

  private void pages(long endOfHead, long first, long count, ByteBuffer bitmap, long firstBit) {
    long address = endOfHead + HdfBytes.CHECKSUM_BYTES;
    for (long done = 0, bit = firstBit; done < count; done += pageEntries, bit++) {
      long inPage = Math.min(pageEntries, count - done);
      if ((bitmap.get((int) (bit / Byte.SIZE)) & (0x80 >> (bit % Byte.SIZE))) != 0) {
        entries(file.checked("", address, inPage * entryBytes), first + done, inPage);
      }
      address += inPage * entryBytes + HdfBytes.CHECKSUM_BYTES;
    }
  }

  private void entries(ByteBuffer block, long first, long count) {
    for (long number = first; number < first + count; number++) {
      sink.accept(HdfBytes.take(block, entryBytes), number);
    }
  }
}
