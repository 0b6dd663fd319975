package org.mh3d.io.hdf;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Optional;
import org.mh3d.base.BadInputException;
import org.mh3d.io.InputFiles;
import org.mh3d.io.array.ContiguousStorage;

/** The start of an HDF5 file: its signature, and the length that it should have. */
final class Superblocks {
  private static final long SIGNATURE = 0x0a1a0a0d46444889L;
  private static final int FIRST_USER_BLOCK = 512;
  private static final int LENGTH = 64;

  private Superblocks() {}

  /** The first bytes of the superblock, which follows a user block if there is one. */
  static Optional<ByteBuffer> find(Path path) {
    long size = InputFiles.require(path);
    try (FileChannel file = FileChannel.open(path)) {
      for (long at = 0; at + Long.BYTES <= size; at = Math.max(FIRST_USER_BLOCK, 2 * at)) {
        byte[] start = new byte[(int) Math.min(LENGTH, size - at)];
        ContiguousStorage.readFully(file, at, start, 0, start.length);
        ByteBuffer block = ByteBuffer.wrap(start).order(ByteOrder.LITTLE_ENDIAN);
        if (block.getLong(0) == SIGNATURE) {
          return Optional.of(block);
        }
      }
      return Optional.empty();
    } catch (IOException e) {
      throw InputFiles.unreadable(path.toString(), e);
    }
  }

  static void requireWhole(Path path) {
    ByteBuffer block =
        find(path)
            .orElseThrow(
                () -> new BadInputException(path + " is not an HDF5 file, as every MDF file is."));
    long size = InputFiles.require(path);
    if (block.limit() < LENGTH || size < declaredLength(block)) {
      throw new BadInputException(
          path + " is truncated: it ends after " + size + " bytes. Copy or export it again.");
    }
  }

  /** The end-of-file address, the third in every version; 0 if addresses are not 64 bits wide. */
  private static long declaredLength(ByteBuffer block) {
    int version = block.get(8);
    boolean old = version == 0 || version == 1;
    int firstAddress = old ? 24 + 4 * version : 12;
    return block.get(old ? 13 : 9) == Long.BYTES ? block.getLong(firstAddress + 2 * Long.BYTES) : 0;
  }
}
