package org.mh3d.io.hdf;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The header of a group or a dataset, as messages that are parsed when they are needed. jhdf parses
 * every message of every member of a group at once, so that one which it does not know (a named
 * type, anything of HDF5 2) hides the whole group.
 */
final class HdfObject {
  static final int DATASPACE = 1;
  static final int LINK_INFO = 2;
  static final int DATATYPE = 3;
  static final int FILL_VALUE = 5;
  static final int LINK = 6;
  static final int EXTERNAL_FILES = 7;
  static final int LAYOUT = 8;
  static final int FILTERS = 11;
  static final int SYMBOL_TABLE = 17;
  private static final int CONTINUATION = 16;

  /** The flag of a message that only says where the real one is. */
  private static final int SHARED = 2;

  private static final int IN_ANOTHER_HEADER = 2;
  private static final int OLD_PREFIX_BYTES = 16;
  private static final int HAS_CREATION_ORDER = 4;
  private static final int HAS_ATTRIBUTE_LIMITS = 16;
  private static final int HAS_TIMES = 32;

  private record Message(int type, int flags, ByteBuffer body) {}

  private final HdfBytes file;
  private final long address;
  private final List<Message> messages = new ArrayList<>();

  HdfObject(HdfBytes file, long address) {
    this.file = file;
    this.address = address;
    ByteBuffer start = file.at(address, 6);
    boolean old = start.get(0) == 1;
    int flags = old ? 0 : start.get(5);
    Deque<ByteBuffer> blocks = new ArrayDeque<>();
    blocks.add(old ? oldBlock() : newBlock(flags));
    Set<Long> continued = new HashSet<>();
    int afterFlags = old ? 3 : (flags & HAS_CREATION_ORDER) != 0 ? 2 : 0;
    int typeBytes = old ? 2 : 1;
    while (!blocks.isEmpty()) {
      ByteBuffer block = blocks.remove();
      while (block.remaining() >= typeBytes + 3 + afterFlags) {
        int type = (int) HdfBytes.unsigned(block, typeBytes);
        int size = (int) HdfBytes.unsigned(block, 2);
        int own = block.get();
        ByteBuffer body = HdfBytes.take(HdfBytes.skip(block, afterFlags), size);
        if (type != CONTINUATION) {
          messages.add(new Message(type, own, body));
          continue;
        }
        long next = file.address(body);
        long length = file.length(body);
        if (!continued.add(next)) {
          throw new IllegalStateException("a header that continues in itself");
        }
        blocks.add(
            old
                ? file.at(next, length)
                : file.checked("OCHK", next, length - HdfBytes.CHECKSUM_BYTES));
      }
    }
  }

  private ByteBuffer oldBlock() {
    return file.at(address + OLD_PREFIX_BYTES, file.at(address, OLD_PREFIX_BYTES).getInt(8));
  }

  private ByteBuffer newBlock(int flags) {
    int prefix =
        6 + ((flags & HAS_TIMES) != 0 ? 16 : 0) + ((flags & HAS_ATTRIBUTE_LIMITS) != 0 ? 4 : 0);
    int sizeBytes = 1 << (flags & 3);
    long size = HdfBytes.unsigned(file.at(address + prefix, sizeBytes), sizeBytes);
    return file.checked("OHDR", address, prefix + sizeBytes + size).position(prefix + sizeBytes);
  }

  boolean has(int type) {
    for (Message message : messages) {
      if (message.type == type) {
        return true;
      }
    }
    return false;
  }

  Optional<ByteBuffer> first(int type) {
    List<ByteBuffer> bodies = all(type);
    return bodies.isEmpty() ? Optional.empty() : Optional.of(bodies.get(0));
  }

  /** The bodies of the messages of one type, each a copy. */
  List<ByteBuffer> all(int type) {
    List<ByteBuffer> bodies = new ArrayList<>();
    for (Message message : messages) {
      if (message.type == type) {
        byte[] copy = new byte[message.body.capacity()];
        message.body.get(0, copy);
        ByteBuffer body = ByteBuffer.wrap(copy).order(ByteOrder.LITTLE_ENDIAN);
        bodies.add((message.flags & SHARED) == 0 ? body : shared(body, type));
      }
    }
    return bodies;
  }

  private ByteBuffer shared(ByteBuffer reference, int type) {
    int version = reference.get();
    int place = reference.get();
    if (version > 2 && place != IN_ANOTHER_HEADER) {
      throw new IllegalStateException("a message in the table of shared ones");
    }
    HdfBytes.skip(reference, version == 1 ? 6 + file.lengthBytes() : 0);
    return new HdfObject(file, file.address(reference)).first(type).orElseThrow();
  }
}
