package org.mh3d.io.hdf;

import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.dataset.ContiguousDatasetImpl;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.dataset.chunked.ChunkedDatasetBase;
import io.jhdf.links.SoftLink;
import io.jhdf.object.message.FillValueMessage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import org.mh3d.base.BadInputException;
import org.mh3d.io.array.Box;
import org.mh3d.io.array.ContiguousStorage;
import org.mh3d.io.array.NumberType;
import org.mh3d.io.array.NumericArray;
import org.mh3d.io.array.Storage;

/**
 * An HDF5 file open for reading. Whatever is wrong with it becomes a {@link BadInputException}, and
 * links to other files are never followed.
 */
public final class HdfSource implements AutoCloseable {
  private static final int MOST_LINKS = 16;
  private static final int MOST_TEXTS = 100_000;
  private static final int MOST_LISTED = 2000;

  private final String name;
  private final HdfFile file;

  private HdfSource(Path path) {
    name = path.toString();
    file = guarded("its header", () -> new HdfFile(path));
  }

  public static HdfSource open(Path path) {
    Superblocks.requireWhole(path);
    return new HdfSource(path);
  }

  /** Whether a file has HDF5's signature. */
  public static boolean isHdf5(Path path) {
    return Superblocks.find(path).isPresent();
  }

  /** What messages call the file. */
  public String name() {
    return name;
  }

  public boolean has(String path) {
    return guarded(path, () -> find(path, 0).isPresent());
  }

  /** The numbers at a path, if there is anything. */
  public Optional<NumericArray> array(String path) {
    return guarded(
        path,
        () -> {
          Optional<DatasetBase> dataset = dataset(path);
          return dataset.isEmpty() ? Optional.empty() : Optional.of(numbers(path, dataset.get()));
        });
  }

  public boolean isNumeric(String path) {
    return guarded(
        path,
        () -> dataset(path).flatMap(found -> HdfTypes.ofPart(found.getDataType())).isPresent());
  }

  public boolean isText(String path) {
    return guarded(path, () -> dataset(path).filter(HdfSource::holdsText).isPresent());
  }

  /** The strings at a path in row-major order; none if it is absent or holds something else. */
  public List<String> texts(String path) {
    return guarded(
        path,
        () -> {
          Dataset dataset = dataset(path).filter(HdfSource::holdsText).orElse(null);
          if (dataset == null || dataset.isEmpty()) {
            return List.of();
          }
          if (dataset.getSize() > MOST_TEXTS || dataset.getSize() < 0) {
            throw new IllegalStateException("too many strings");
          }
          return dataset.isScalar()
              ? List.of((String) dataset.getData())
              : List.of((String[]) dataset.getDataFlat());
        });
  }

  /** The shape of the dataset at a path, which must exist. */
  public long[] shape(String path) {
    return guarded(path, () -> dataset(path).orElseThrow().getDimensionsAsLong());
  }

  /** The paths of the datasets in and below a group, without links; at most 2000. */
  public List<String> datasetsIn(String group) {
    return guarded(
        group,
        () -> {
          List<String> paths = new ArrayList<>();
          if (find(group, 0).orElse(null) instanceof Group found) {
            list(found, group.endsWith("/") ? group : group + "/", new HashSet<>(), paths);
          }
          Collections.sort(paths);
          return paths;
        });
  }

  private static void list(Group group, String prefix, Set<Long> seen, List<String> paths) {
    if (!seen.add(group.getAddress())) {
      return;
    }
    for (Node child : group.getChildren().values()) {
      if (child instanceof Group inner) {
        list(inner, prefix + child.getName() + "/", seen, paths);
      } else if (child instanceof Dataset && paths.size() < MOST_LISTED) {
        paths.add(prefix + child.getName());
      }
    }
  }

  private static boolean holdsText(Dataset dataset) {
    return dataset.getDataType().getJavaType() == String.class
        && HdfTypes.ofPart(dataset.getDataType()).isEmpty();
  }

  private Optional<DatasetBase> dataset(String path) {
    Optional<Node> node = find(path, 0);
    if (node.isPresent() && !(node.get() instanceof DatasetBase)) {
      throw new BadInputException(name + ": " + path + " is a group where a dataset must be.");
    }
    return node.map(DatasetBase.class::cast);
  }

  private Optional<Node> find(String path, int linksFollowed) {
    Node node = file;
    String parent = "/";
    java.util.StringTokenizer parts = new java.util.StringTokenizer(path, "/");
    while (parts.hasMoreTokens()) {
      String part = parts.nextToken();
      node = node instanceof Group group ? group.getChildren().get(part) : null;
      if (node instanceof SoftLink link && linksFollowed < MOST_LINKS) {
        String target = link.getTargetPath();
        node =
            find(target.startsWith("/") ? target : parent + target, linksFollowed + 1).orElse(null);
      }
      if (node == null) {
        return Optional.empty();
      }
      if (node.isLink()) {
        throw new BadInputException(
            name
                + ": "
                + parent
                + part
                + " is a link to another file or to itself, and such links are not followed."
                + " Copy the data into the file (h5repack --merge).");
      }
      parent += part + "/";
    }
    return Optional.of(node);
  }

  private NumericArray numbers(String path, DatasetBase dataset) throws IOException {
    String label = name + ": " + path;
    NumberType type =
        HdfTypes.ofPart(dataset.getDataType())
            .orElseThrow(
                () ->
                    new BadInputException(
                        label
                            + " has a type that cannot be read as numbers. Store it as integers of"
                            + " 8 to 64 bits, float32, float64, or pairs named r and i."));
    long[] shape = dataset.getDimensionsAsLong();
    for (long length : shape) {
      if (length < 0) {
        throw new IllegalStateException("a negative length");
      }
    }
    int parts = dataset.isCompound() ? 2 : 1;
    return new NumericArray(
        label, shape, type, parts, storage(label, dataset, parts * type.bytes()));
  }

  private Storage storage(String label, DatasetBase dataset, int elementBytes) throws IOException {
    FileChannel channel = file.getHdfBackingStorage().getFileChannel();
    long base = file.getUserBlockSize();
    long[] shape = dataset.getDimensionsAsLong();
    if (dataset instanceof ChunkedDatasetBase chunked) {
      return new ChunkedStorage(label, chunked, channel, base, fill(dataset, elementBytes));
    }
    if (dataset instanceof ContiguousDatasetImpl plain) {
      if (plain.isEmpty()) {
        return new FilledStorage(fill(dataset, elementBytes));
      }
      long address = base + plain.getDataAddress();
      if (address < 0 || plain.getSizeInBytes() > channel.size() - address) {
        throw new IOException("it is truncated or damaged");
      }
      return new ContiguousStorage(channel, address, shape, elementBytes);
    }
    ByteBuffer compact = dataset.getDataBuffer().duplicate();
    if (compact.remaining() < dataset.getSizeInBytes()) {
      throw new IOException("it is damaged");
    }
    byte[] all = new byte[compact.remaining()];
    compact.get(all);
    Box whole = Box.rows(shape, 0, shape.length == 0 ? 1 : (int) shape[0]);
    return box -> {
      byte[] bytes = new byte[box.elements() * elementBytes];
      whole.copyOverlap(all, box, bytes, elementBytes);
      return bytes;
    };
  }

  private static byte[] fill(DatasetBase dataset, int elementBytes) {
    byte[] fill = new byte[elementBytes];
    if (dataset.getHeader().hasMessageOfType(FillValueMessage.class)) {
      try {
        ByteBuffer value =
            dataset.getHeader().getMessageOfType(FillValueMessage.class).getFillValue();
        if (value.remaining() == elementBytes) {
          value.get(fill);
        }
      } catch (NullPointerException e) {
        // How jhdf says that the value is the default, zero; isFillValueDefined does not tell.
        return fill;
      }
    }
    return fill;
  }

  /** jhdf trusts what it parses, so damage shows as any exception, or as a huge allocation. */
  private <T> T guarded(String part, Callable<T> parse) {
    try {
      return parse.call();
    } catch (BadInputException e) {
      throw e;
    } catch (Exception | OutOfMemoryError | StackOverflowError e) {
      throw new BadInputException(
          name
              + " is damaged, or uses an HDF5 feature that cannot be read here (such as a virtual"
              + " dataset, or data kept in another file), at "
              + part
              + ". Copy it again, or rewrite it with h5repack.",
          e);
    }
  }

  @Override
  public void close() {
    file.close();
  }
}
