package org.mh3d.io.hdf;

import io.jhdf.FractalHeap;
import io.jhdf.GroupSymbolTableNode;
import io.jhdf.LocalHeap;
import io.jhdf.SymbolTableEntry;
import io.jhdf.Utils;
import io.jhdf.btree.BTreeV1;
import io.jhdf.btree.BTreeV2;
import io.jhdf.btree.record.LinkNameForIndexedGroupRecord;
import io.jhdf.object.message.LinkMessage;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The members of a group, in any of the three ways in which HDF5 lists them. */
final class Links {
  private static final int CACHED_SOFT_LINK = 2;

  private Links() {}

  /**
   * Where a name leads. A link to another file has neither an address nor a path.
   *
   * @param path the target of a soft link; else empty
   */
  record Link(long address, String path) {}

  /** None for a dataset. */
  static Map<String, Link> of(HdfBytes file, HdfObject group) {
    Map<String, Link> links = new TreeMap<>();
    for (ByteBuffer table : group.all(HdfObject.SYMBOL_TABLE)) {
      addSymbols(file, table, links);
    }
    List<ByteBuffer> messages = new ArrayList<>(group.all(HdfObject.LINK));
    for (ByteBuffer info : group.all(HdfObject.LINK_INFO)) {
      addFromHeap(file, info, messages);
    }
    for (ByteBuffer message : messages) {
      LinkMessage link = LinkMessage.fromBuffer(message, file.storage().getSuperblock());
      links.put(
          link.getLinkName(),
          link.getLinkType() == LinkMessage.LinkType.HARD
              ? new Link(link.getHardLinkAddress(), "")
              : new Link(
                  HdfBytes.NOWHERE,
                  link.getLinkType() == LinkMessage.LinkType.SOFT ? link.getSoftLink() : ""));
    }
    return links;
  }

  private static void addSymbols(HdfBytes file, ByteBuffer table, Map<String, Link> links) {
    BTreeV1 tree = BTreeV1.createGroupBTree(file.storage(), file.address(table));
    ByteBuffer names = new LocalHeap(file.storage(), file.address(table)).getDataBuffer();
    for (long node : tree.getChildAddresses()) {
      for (SymbolTableEntry entry :
          new GroupSymbolTableNode(file.storage(), node).getSymbolTableEntries()) {
        links.put(
            Utils.readUntilNull(names.position(entry.getLinkNameOffset())),
            entry.getCacheType() == CACHED_SOFT_LINK
                ? new Link(
                    HdfBytes.NOWHERE,
                    Utils.readUntilNull(names.position(entry.getLinkValueOffset())))
                : new Link(entry.getObjectHeaderAddress(), ""));
      }
    }
  }

  private static void addFromHeap(HdfBytes file, ByteBuffer info, List<ByteBuffer> messages) {
    boolean countsCreations = (info.get(1) & 1) != 0;
    long heapAddress = file.address(info.position(countsCreations ? 2 + Long.BYTES : 2));
    long index = file.address(info);
    if (index != HdfBytes.NOWHERE) {
      FractalHeap heap = new FractalHeap(file.storage(), heapAddress);
      for (LinkNameForIndexedGroupRecord name :
          new BTreeV2<LinkNameForIndexedGroupRecord>(file.storage(), index).getRecords()) {
        messages.add(heap.getId(name.getId()));
      }
    }
  }
}
