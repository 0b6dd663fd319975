package org.mh3d.io.hdf;

import io.jhdf.HdfFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.StringTokenizer;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.io.array.NumericArray;
import org.mh3d.io.hdf.Links.Link;

/**
 * An HDF5 file open for reading. Whatever is wrong with it becomes a {@link BadInputException}, and
 * links to other files are never followed.
 */
public final class HdfSource implements AutoCloseable {
  private static final int MOST_LINKS = 16;
  private static final int MOST_LISTED = 2000;

  private final String name;
  private final HdfFile file;
  private final HdfBytes bytes;

  /** The members of each group that has been looked into, by its address. */
  private final Map<Long, Map<String, Link>> groups = new ConcurrentHashMap<>();

  private HdfSource(Path path) {
    name = path.toString();
    file = guarded("its header", () -> new HdfFile(path));
    bytes = new HdfBytes(file.getHdfBackingStorage());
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
          HdfDataset dataset = dataset(path);
          return dataset == null ? Optional.empty() : Optional.of(dataset.numbers());
        });
  }

  public boolean isNumeric(String path) {
    HdfDataset dataset = dataset(path);
    return dataset != null && dataset.isNumeric();
  }

  public boolean isText(String path) {
    HdfDataset dataset = dataset(path);
    return dataset != null && dataset.isText();
  }

  /** The strings at a path in row-major order; none if it is absent or holds something else. */
  public List<String> texts(String path) {
    HdfDataset dataset = dataset(path);
    return dataset != null && dataset.isText() ? guarded(path, dataset::texts) : List.of();
  }

  /** The shape of the dataset at a path; that of a single number if there is none. */
  public long[] shape(String path) {
    HdfDataset dataset = dataset(path);
    return dataset == null ? new long[0] : dataset.shape();
  }

  /** The paths of the datasets in and below a group, without links; at most 2000. */
  public List<String> datasetsIn(String group) {
    return listed(group, false);
  }

  /** As {@link #datasetsIn}, and also those that soft links lead to within the file. */
  public List<String> datasetsNamedIn(String group) {
    return listed(group, true);
  }

  private List<String> listed(String group, boolean softLinks) {
    return guarded(
        group,
        () -> {
          List<String> paths = new ArrayList<>();
          String prefix = group.endsWith("/") ? group : group + "/";
          find(group, 0).ifPresent(found -> list(found, prefix, softLinks, new HashSet<>(), paths));
          Collections.sort(paths);
          return paths;
        });
  }

  private void list(long group, String prefix, boolean soft, Set<Long> seen, List<String> paths) {
    if (!seen.add(group)) {
      return;
    }
    for (Map.Entry<String, Link> member : members(group).entrySet()) {
      String path = prefix + member.getKey();
      long address = member.getValue().address();
      if (soft && address == HdfBytes.NOWHERE) {
        address = target(path);
      }
      if (address == HdfBytes.NOWHERE || paths.size() == MOST_LISTED) {
        continue;
      }
      if (new HdfObject(bytes, address).has(HdfObject.DATASPACE)) {
        paths.add(path);
      } else {
        list(address, path + "/", soft, seen, paths);
      }
    }
  }

  /** Nowhere for a link that dangles, loops or leaves the file. */
  private long target(String link) {
    try {
      return find(link, 0).orElse(HdfBytes.NOWHERE);
    } catch (BadInputException e) {
      return HdfBytes.NOWHERE;
    }
  }

  private Map<String, Link> members(long group) {
    return groups.computeIfAbsent(group, at -> Links.of(bytes, new HdfObject(bytes, at)));
  }

  private @Nullable HdfDataset dataset(String path) {
    return guarded(
            path,
            () -> {
              OptionalLong address = find(path, 0);
              if (address.isEmpty()) {
                return Optional.<HdfDataset>empty();
              }
              HdfObject header = new HdfObject(bytes, address.getAsLong());
              if (!header.has(HdfObject.DATASPACE)) {
                throw new BadInputException(
                    name + ": " + path + " is a group where a dataset must be.");
              }
              HdfDataset dataset = new HdfDataset(bytes, header, name + ": " + path);
              return dataset.isNull() ? Optional.<HdfDataset>empty() : Optional.of(dataset);
            })
        .orElse(null);
  }

  private OptionalLong find(String path, int linksFollowed) {
    long address = file.getAddress();
    String parent = "/";
    StringTokenizer parts = new StringTokenizer(path, "/");
    while (parts.hasMoreTokens()) {
      String part = parts.nextToken();
      Link link = part.equals(".") ? new Link(address, "") : members(address).get(part);
      if (link == null) {
        return OptionalLong.empty();
      }
      address = link.address();
      if (!link.path().isEmpty() && linksFollowed < MOST_LINKS) {
        String target = link.path().startsWith("/") ? link.path() : parent + link.path();
        OptionalLong found = find(target, linksFollowed + 1);
        if (found.isEmpty()) {
          return found;
        }
        address = found.getAsLong();
      }
      if (address == HdfBytes.NOWHERE) {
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
    return OptionalLong.of(address);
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
