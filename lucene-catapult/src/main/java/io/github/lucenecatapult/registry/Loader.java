package io.github.lucenecatapult.registry;

import io.github.lucenecatapult.entries.BestHits;
import io.github.lucenecatapult.entries.Entry;
import io.github.lucenecatapult.memory.Index;
import io.github.lucenecatapult.memory.LinkRows;
import io.github.lucenecatapult.memory.Member;
import io.github.lucenecatapult.memory.Memory;
import io.github.lucenecatapult.memory.Numbering;
import io.github.lucenecatapult.upkeep.Evictor;
import io.github.lucenecatapult.util.Numbers;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.DataInput;
import org.apache.lucene.store.IndexInput;
import org.jspecify.annotations.Nullable;

/** Puts what a snapshot holds into the memories of open indexes. It acts as the maintainer. */
final class Loader {
  /** Reads one part of a snapshot into a memory, or past it if there is none. */
  interface Body {
    void read(@Nullable Memory memory) throws IOException;
  }

  private final Registry registry;
  private final List<Index> indexes;
  private final Evictor evictor;
  private int entries;

  Loader(Registry registry, List<Index> indexes) {
    this.registry = registry;
    this.indexes = indexes;
    this.evictor = new Evictor(registry.indexes());
  }

  /** The memories of a segment, in each index that has it open. A new one gets this centre. */
  List<Memory> ofSegment(UUID id, String field, float @Nullable [] centre) {
    List<Memory> memories = new ArrayList<>();
    for (Index index : indexes) {
      Memory.Origin open = index.openField(id, field);
      if (open != null && (centre == null || centre.length == open.centre().length)) {
        Memory.Origin origin =
            centre == null ? open : new Memory.Origin(field, centre, open.members(), List.of());
        start(index, new Index.Owner(id, field), origin, memories);
      }
    }
    return memories;
  }

  /** New memories, in the place of those of each index that has one of these members open. */
  List<Memory> ofIndex(String field, float[] centre, List<Member> members) {
    List<Memory> memories = new ArrayList<>();
    for (Index index : indexes) {
      if (members.stream()
          .map(member -> index.openField(member.id(), field))
          .anyMatch(open -> open != null && open.centre().length == centre.length)) {
        Index.Owner owner = new Index.Owner(null, field);
        Memory earlier = index.memory(owner);
        if (earlier != null) {
          index.drop(earlier);
        }
        start(index, owner, new Memory.Origin(field, centre, members, List.of()), memories);
      }
    }
    return memories;
  }

  private void start(Index index, Index.Owner owner, Memory.Origin origin, List<Memory> started) {
    evictor.makeRoom(0);
    Memory memory = registry.indexes().start(index, owner, origin);
    if (memory != null) {
      started.add(memory);
    }
  }

  /** The bits of an open segment's vectors, which older snapshots do not state. */
  int bitsOf(UUID id, String field) {
    return indexes.stream()
        .map(index -> index.openField(id, field))
        .filter(Objects::nonNull)
        .mapToInt(open -> open.members().getFirst().bits())
        .findAny()
        .orElse(Float.SIZE);
  }

  /** Reads what comes next once for each memory. */
  void fill(List<Memory> memories, IndexInput in, Body body) throws IOException {
    long start = in.getFilePointer();
    if (memories.isEmpty()) {
      body.read(null);
    }
    for (Memory memory : memories) {
      in.seek(start);
      body.read(memory);
      evictor.settle(memory);
      Numbering numbering = memory.lineage.state().numbering();
      long finished =
          memory.links.ready().stream().filter(each -> each.rows().pending().scanIsEmpty()).count();
      memory.setSettled(finished == numbering.members().size() ? numbering : null);
      memory.unpin();
    }
  }

  void add(@Nullable Memory memory, Entry entry) {
    if (memory != null) {
      evictor.makeRoom(0);
      memory.entries.add(entry);
      entries++;
    }
  }

  void readBestHits(DataInput in, @Nullable Memory memory) throws IOException {
    for (int left = Numbers.readCount(in); left > 0; left--) {
      BestHits.Key key = new BestHits.Key(in.readInt(), in.readLong());
      int[] bucket = Numbers.readNodes(in, Entry.MAX_NODES);
      if (memory != null) {
        evictor.makeRoom(0);
        memory.bestHits.add(key, bucket);
        entries += bucket.length;
      }
    }
  }

  /** Empty rows for a segment's links, if the memory has the segment, and room. */
  static @Nullable LinkRows rowsOf(@Nullable Memory memory, Member member) {
    if (memory == null || !memory.lineage.state().known().contains(member)) {
      return null;
    }
    LinkRows known = memory.links.of(member);
    return known != null ? known : memory.links.add(member, 0);
  }

  /** Reads the rows of a segment's nodes, or past them. */
  static void readRows(DataInput in, int size, @Nullable LinkRows rows) throws IOException {
    for (int ordinal = 0; ordinal < size; ordinal++) {
      for (int i = 0, count = Numbers.readCount(in, LinkRows.WIDTH); i < count; i++) {
        int node = in.readInt();
        float length = Float.intBitsToFloat(in.readShort() << Short.SIZE);
        if (node < 0 || node == Integer.MAX_VALUE) {
          throw new CorruptIndexException("a link leads to the node " + node, in);
        }
        if (rows != null) {
          rows.set(ordinal, i, node, length);
        }
      }
    }
  }

  static float[] readCentre(DataInput in) throws IOException {
    float[] centre = new float[Numbers.readCount(in, Character.MAX_VALUE)];
    in.readFloats(centre, 0, centre.length);
    return centre;
  }

  /** Reads a segment's range of nodes, which must be apart from those of the others. */
  static Member readMember(DataInput in, UUID id, int bits, List<Member> others)
      throws IOException {
    int base = Numbers.readCount(in, Integer.MAX_VALUE - 1);
    Member member = new Member(id, base, Numbers.readCount(in, Integer.MAX_VALUE - 1 - base), bits);
    if (member.size() == 0
        || others.stream().anyMatch(other -> other.base() < member.end() && base < other.end())) {
      throw new CorruptIndexException("the nodes of two segments overlap", in);
    }
    return member;
  }

  int entries() {
    return entries;
  }

  /** Lets indexes without entries start from those of their segments. */
  void finish() throws IOException {
    for (Index index : indexes) {
      for (Map.Entry<Index.Owner, Memory> each : index.memories().entrySet()) {
        if (each.getKey().segment() == null && each.getValue().size() == 0) {
          Registry.takeOver(index, each.getValue());
        }
      }
    }
  }
}
