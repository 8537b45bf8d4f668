package io.github.lucenecatapult.registry;

import static io.github.lucenecatapult.util.Numbers.readCount;
import static io.github.lucenecatapult.util.Numbers.readFlag;
import static io.github.lucenecatapult.util.Numbers.readLongs;
import static io.github.lucenecatapult.util.Numbers.readNodes;
import static io.github.lucenecatapult.util.Numbers.writeFlag;
import static io.github.lucenecatapult.util.Numbers.writeFloats;
import static io.github.lucenecatapult.util.Numbers.writeLongs;
import static io.github.lucenecatapult.util.Numbers.writeNodes;

import io.github.lucenecatapult.entries.BestHits;
import io.github.lucenecatapult.entries.Entry;
import io.github.lucenecatapult.entries.Seen;
import io.github.lucenecatapult.entries.Signature;
import io.github.lucenecatapult.memory.Index;
import io.github.lucenecatapult.memory.LinkRows;
import io.github.lucenecatapult.memory.Member;
import io.github.lucenecatapult.memory.Memory;
import io.github.lucenecatapult.memory.Overlay;
import io.github.lucenecatapult.util.Numbers;
import io.github.lucenecatapult.util.Ranked;
import java.io.IOException;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.DataOutput;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.util.IOConsumer;
import org.jspecify.annotations.Nullable;

/** A memory in a snapshot. An instance reads them into the open indexes, as the maintainer. */
final class MemoryFormat {
  private final IndexInput in;
  private final Registry registry;
  private final List<Index> indexes;

  /** It has no budget, so it takes the parts of indexes that are not open, and keeps nothing. */
  private final Memory sink = Memory.sink();

  int entries;

  MemoryFormat(IndexInput in, Registry registry, List<Index> indexes) {
    this.in = in;
    this.registry = registry;
    this.indexes = indexes;
  }

  void read() throws IOException {
    String field = Numbers.readName(in);
    boolean isAlone = readFlag(in);
    Memory.Origin origin = readOrigin(field, true);
    List<Member> members = origin.members();
    fill(origin, isAlone && members.size() == 1, memory -> readBody(memory, members));
  }

  private void readBody(Memory memory, List<Member> members) throws IOException {
    for (int left = readCount(in, members.size()); left > 0; left--) {
      Member member = members.get(readCount(in, members.size() - 1));
      LinkRows rows = memory.rowsOf(member);
      readRows(member, () -> rows);
      readRows(member, () -> rows == null ? null : rows.startEdges());
      boolean isReady = readFlag(in);
      int[] pending = readNodes(in, member.size());
      if (rows != null) {
        rows.restore(isReady, pending);
      }
    }
    memory.model.read(in);
    Map<LongBuffer, long[]> shared = new HashMap<>();
    long[] stamps = new long[0];
    for (int left = readCount(in); left > 0; left--) {
      Signature signature = new Signature(in);
      Entry.Request request = readRequest();
      boolean cheap = readFlag(in);
      float floor = Float.intBitsToFloat(in.readInt());
      long[] ranked = readLongs(in);
      long[] own = readLongs(in);
      long[] matches = readLongs(in);
      stamps = own == null ? stamps : shared.computeIfAbsent(LongBuffer.wrap(own), key -> own);
      if (ranked == null
          || ranked.length > Entry.MAX_NODES
          || Arrays.stream(ranked).anyMatch(each -> Ranked.node(each) < 0)
          || (matches != null && matches.length != stamps.length)) {
        throw new CorruptIndexException("an entry's nodes or segments are unsound", in);
      }
      Entry.Answer answer = new Entry.Answer(ranked, floor, new Seen(stamps, matches));
      add(memory, new Entry(signature, request, answer, cheap));
    }
    readBestHits(memory);
  }

  /** Reads a centre and members. If those do not state their bits, the open segments tell. */
  Memory.Origin readOrigin(String field, boolean hasBits) throws IOException {
    float[] centre = Numbers.readCentre(in, readCount(in, Character.MAX_VALUE));
    List<Member> members = new ArrayList<>();
    for (int left = readCount(in); left > 0; left--) {
      UUID id = readId();
      int base = readCount(in, Integer.MAX_VALUE - 1);
      int end = base + readCount(in, Integer.MAX_VALUE - 1 - base);
      int bits = (int) in.readVLong();
      Memory.Origin open = hasBits ? null : openField(id, field);
      if (end == base
          || members.stream().anyMatch(other -> other.base() < end && base < other.end())) {
        throw new CorruptIndexException("the nodes of two segments overlap", in);
      }
      int known = open == null ? Float.SIZE : open.members().getFirst().bits();
      members.add(new Member(id, base, end - base, hasBits ? bits : known));
    }
    return new Memory.Origin(field, centre, members);
  }

  UUID readId() throws IOException {
    String hex = Numbers.readName(in);
    if (!hex.matches("[0-9a-f]{32}")) {
      throw new CorruptIndexException("a segment's id is not 16 bytes in hex", in);
    }
    return Member.idOf(HexFormat.of().parseHex(hex));
  }

  Memory.@Nullable Origin openField(UUID id, String field) {
    Stream<Memory.Origin> all = indexes.stream().map(index -> index.openField(id, field));
    return all.filter(Objects::nonNull).findAny().orElse(null);
  }

  Entry.Request readRequest() throws IOException {
    return new Entry.Request(in.readLong(), in.readLong(), readCount(in), readCount(in));
  }

  /**
   * Reads what comes next once for each index that has one of the members open. It is added to a
   * segment's memory, and takes the place of an index's.
   */
  void fill(Memory.@Nullable Origin origin, boolean isAlone, IOConsumer<Memory> body)
      throws IOException {
    long start = in.getFilePointer();
    for (Index index : indexes) {
      registry.evictor.makeRoom(0);
      boolean fits = origin != null && index.fits(origin);
      Memory memory =
          origin != null && fits ? registry.indexes().start(index, origin, isAlone) : null;
      if (memory != null) {
        in.seek(start);
        body.accept(memory);
        registry.evictor.settle(memory);
        memory.loaded();
      }
    }
    if (in.getFilePointer() == start) {
      body.accept(sink);
    }
  }

  void add(Memory memory, Entry entry) {
    makeRoom(memory, 1);
    memory.entries.add(entry);
  }

  void readBestHits(Memory memory) throws IOException {
    for (int left = readCount(in); left > 0; left--) {
      BestHits.Key key = new BestHits.Key(in.readInt(), in.readLong());
      int[] bucket = readNodes(in, Entry.MAX_NODES);
      makeRoom(memory, bucket.length);
      memory.bestHits.append(key, bucket);
    }
  }

  private void makeRoom(Memory memory, int count) {
    if (!memory.equals(sink)) {
      registry.evictor.makeRoom(0);
      entries += count;
    }
  }

  /** Reads a segment's rows, or past them if they have no place. Tells if there were any. */
  boolean readRows(Member member, Supplier<@Nullable LinkRows> place) throws IOException {
    boolean isThere = readFlag(in);
    LinkRows rows = isThere ? place.get() : null;
    for (int ordinal = 0; isThere && ordinal < member.size(); ordinal++) {
      for (int i = 0, count = readCount(in, LinkRows.WIDTH); i < count; i++) {
        int node = in.readInt();
        float length = Float.intBitsToFloat(in.readShort() << Short.SIZE);
        if (node < 0 || node == Integer.MAX_VALUE) {
          throw new CorruptIndexException("a link leads to the node " + node, in);
        } else if (rows != null) {
          rows.set(ordinal, i, node, length);
        }
      }
    }
    return isThere;
  }

  record Writer(DataOutput out) {
    /** Departed segments count as members. The first reader after a load finds them gone again. */
    void write(Index index, Memory memory) throws IOException {
      boolean isAlone = index.isAlone(memory);
      if (memory.isDropped()) {
        return;
      }
      writeFlag(out, true);
      List<Member> members = memory.lineage.state().known();
      out.writeString(memory.field);
      writeFlag(out, isAlone);
      out.writeVInt(memory.centre.length);
      writeFloats(out, memory.centre);
      out.writeVInt(members.size());
      for (Member member : members) {
        out.writeString(member.id().toString().replace("-", ""));
        out.writeVInt(member.base());
        out.writeVInt(member.size());
        out.writeVLong(member.bits());
      }
      out.writeVInt(memory.links.all().size());
      for (Overlay.Linked linked : memory.links.all()) {
        LinkRows rows = linked.rows();
        out.writeVInt(members.indexOf(linked.member()));
        writeRows(rows);
        writeRows(rows.edges());
        writeFlag(out, rows.isReady());
        writeNodes(out, IntStream.range(0, rows.size()).filter(rows.pending()::get).toArray());
      }
      memory.model.write(out);
      writeEntries(memory.entries.all());
      Map<BestHits.Key, int[]> buckets = memory.bestHits.all();
      out.writeVInt(buckets.size());
      for (Map.Entry<BestHits.Key, int[]> bucket : buckets.entrySet()) {
        out.writeInt(bucket.getKey().code());
        out.writeLong(bucket.getKey().filter());
        writeNodes(out, bucket.getValue());
      }
    }

    private void writeRows(@Nullable LinkRows rows) throws IOException {
      writeFlag(out, rows != null);
      int[] row = new int[LinkRows.WIDTH];
      for (int ordinal = 0; rows != null && ordinal < rows.size(); ordinal++) {
        int count = rows.read(ordinal, row, 0);
        out.writeVInt(count);
        for (int i = 0; i < count; i++) {
          out.writeInt(row[i]);
          out.writeShort((short) (Float.floatToRawIntBits(rows.length(ordinal, i)) >>> Short.SIZE));
        }
      }
    }

    private void writeEntries(List<Entry> entries) throws IOException {
      long[] stamps = null;
      out.writeVInt(entries.size());
      for (Entry entry : entries) {
        entry.write(out);
        out.writeLong(entry.hash);
        out.writeLong(entry.filter);
        out.writeVInt(entry.k);
        out.writeVInt(entry.width);
        writeFlag(out, entry.cheap);
        writeFloats(out, entry.floor);
        writeLongs(out, entry.ranked);
        writeLongs(
            out, Arrays.equals(stamps, entry.seen.segments()) ? null : entry.seen.segments());
        writeLongs(out, entry.seen.matches());
        stamps = entry.seen.segments();
      }
    }
  }
}
