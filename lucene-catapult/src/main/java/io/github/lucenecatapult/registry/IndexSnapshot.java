package io.github.lucenecatapult.registry;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.DataOutput;
import org.apache.lucene.store.IndexInput;
import org.jspecify.annotations.Nullable;

/** One {@link IndexMemory} in a {@link Snapshot}: its centre, its members, and their links. */
final class IndexSnapshot {
  private static final int MAX_CENTRE_LENGTH = 1 << 16;

  private IndexSnapshot() {}

  static void write(IndexMemory index, DataOutput out) throws IOException {
    IndexView view = index.current();
    out.writeString(index.catapults().field());
    out.writeVInt(index.centre().length);
    for (float value : index.centre()) {
      out.writeInt(Float.floatToIntBits(value));
    }
    out.writeVInt(view.members().size());
    for (Member member : view.members()) {
      out.writeString(member.segment());
      out.writeVInt(member.base());
      out.writeVInt(member.size());
      out.writeVLong(member.arrival());
    }
    Links links = index.links();
    links.writeLock().lock();
    try {
      // Links that have yet to be carried over a merge would lead nowhere.
      boolean carried = view.members().containsAll(links.members());
      for (Member member : view.members()) {
        writeRows(carried ? links.of(member) : null, out);
      }
    } finally {
      links.writeLock().unlock();
    }
  }

  private static void writeRows(@Nullable LinkRows rows, DataOutput out) throws IOException {
    if (rows == null || !rows.isReady()) {
      out.writeVInt(0);
      return;
    }
    out.writeVInt(1);
    int[] row = new int[LinkRows.WIDTH];
    for (int ordinal = 0; ordinal < rows.size(); ordinal++) {
      int count = rows.read(ordinal, row, 0);
      out.writeVInt(count);
      for (int i = 0; i < count; i++) {
        out.writeInt(row[i]);
        out.writeShort((short) (Float.floatToRawIntBits(rows.length(ordinal, i)) >>> Short.SIZE));
      }
    }
  }

  /** Reads an index into the registry, or past it if none of its segments is open. */
  static @Nullable IndexMemory read(Registry registry, IndexInput in) throws IOException {
    String field = Snapshot.readName(in);
    float[] centre = new float[Snapshot.readCount(in, MAX_CENTRE_LENGTH)];
    in.readFloats(centre, 0, centre.length);
    List<Member> members = readMembers(in);
    IndexMemory index = null;
    synchronized (registry) {
      if (members.stream().anyMatch(member -> registry.isOpen(member.segment()))) {
        index = registry.indexes().create(field, centre, members);
        // Until the rows are in, a searcher would take them for missing, and build them again.
        index.links().writeLock().lock();
      }
    }
    Links links = index == null ? null : index.links();
    try {
      for (Member member : members) {
        if (Snapshot.readCount(in, 1) == 1) {
          readRows(in, member, links);
        }
      }
    } finally {
      if (links != null) {
        links.writeLock().unlock();
      }
    }
    return index;
  }

  private static List<Member> readMembers(IndexInput in) throws IOException {
    List<Member> members = new ArrayList<>();
    for (int left = Snapshot.readCount(in, Integer.MAX_VALUE); left > 0; left--) {
      String segment = Snapshot.readName(in);
      int base = Snapshot.readCount(in, Renumbering.GONE - 1);
      int size = Snapshot.readCount(in, Renumbering.GONE - 1 - base);
      members.add(new Member(segment, base, size, in.readVLong()));
    }
    int end = 0;
    for (Member member : members.stream().sorted(Comparator.comparingInt(Member::base)).toList()) {
      if (member.base() < end || member.size() == 0) {
        throw new CorruptIndexException("the nodes of two segments overlap", in);
      }
      end = member.end();
    }
    return members;
  }

  private static void readRows(IndexInput in, Member member, @Nullable Links links)
      throws IOException {
    LinkRows rows = links == null || links.isDropped() ? null : links.add(member);
    for (int ordinal = 0; ordinal < member.size(); ordinal++) {
      for (int i = 0, count = Snapshot.readCount(in, LinkRows.WIDTH); i < count; i++) {
        int node = in.readInt();
        float length = Float.intBitsToFloat(in.readShort() << Short.SIZE);
        if (node < 0 || node == Renumbering.GONE) {
          throw new CorruptIndexException("a link leads to the node " + node, in);
        }
        if (rows != null) {
          rows.set(ordinal, i, node, length);
        }
      }
    }
    if (links != null && rows != null) {
      rows.setReady(true);
      links.settle();
    }
  }
}
