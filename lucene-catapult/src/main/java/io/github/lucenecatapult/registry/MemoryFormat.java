package io.github.lucenecatapult.registry;

import io.github.lucenecatapult.effort.Model;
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
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.DataInput;
import org.apache.lucene.store.DataOutput;
import org.apache.lucene.store.IndexInput;
import org.jspecify.annotations.Nullable;

/** One memory in a snapshot: its field, centre and members, then its links, model and entries. */
final class MemoryFormat {
  private MemoryFormat() {}

  static void write(Index.Owner owner, Memory memory, DataOutput out) throws IOException {
    // Departed segments are written as members. The first reader after a load finds them gone
    // again.
    List<Member> members = memory.lineage.state().known();
    out.writeString(memory.field);
    Numbers.writeFlag(out, owner.segment() != null);
    out.writeVInt(memory.centre.length);
    Numbers.writeFloats(out, memory.centre);
    out.writeVInt(members.size());
    for (Member member : members) {
      out.writeLong(member.id().getMostSignificantBits());
      out.writeLong(member.id().getLeastSignificantBits());
      out.writeVInt(member.bits());
      out.writeVInt(member.base());
      out.writeVInt(member.size());
    }
    List<Overlay.Linked> links = memory.links.all();
    out.writeVInt(links.size());
    for (Overlay.Linked linked : links) {
      out.writeVInt(members.indexOf(linked.member()));
      writeLinks(linked.rows(), out);
    }
    memory.model.write(out);
    writeEntries(memory.entries.all(), out);
    Map<BestHits.Key, int[]> buckets = memory.bestHits.all();
    out.writeVInt(buckets.size());
    for (Map.Entry<BestHits.Key, int[]> bucket : buckets.entrySet()) {
      out.writeInt(bucket.getKey().code());
      out.writeLong(bucket.getKey().filter());
      Numbers.writeNodes(out, bucket.getValue());
    }
  }

  static void read(IndexInput in, Loader loader) throws IOException {
    String field = Numbers.readName(in);
    boolean isAlone = Numbers.readFlag(in);
    float[] centre = Loader.readCentre(in);
    List<Member> members = new ArrayList<>();
    for (int left = Numbers.readCount(in); left > 0; left--) {
      members.add(
          Loader.readMember(
              in,
              new UUID(in.readLong(), in.readLong()),
              Numbers.readCount(in, Float.SIZE),
              members));
    }
    loader.fill(
        isAlone && members.size() == 1
            ? loader.ofSegment(members.getFirst().id(), field, centre)
            : loader.ofIndex(field, centre, members),
        in,
        memory -> {
          for (int left = Numbers.readCount(in, members.size()); left > 0; left--) {
            Member member = members.get(Numbers.readCount(in, members.size() - 1));
            readLinks(in, member.size(), Loader.rowsOf(memory, member));
          }
          Model.read(in, memory == null ? null : memory.model);
          readEntries(in, loader, memory);
          loader.readBestHits(in, memory);
        });
  }

  private static void writeLinks(LinkRows rows, DataOutput out) throws IOException {
    writeRows(rows, out);
    LinkRows edges = rows.edges();
    Numbers.writeFlag(out, edges != null);
    if (edges != null) {
      writeRows(edges, out);
    }
    Numbers.writeFlag(out, rows.isReady());
    Numbers.writeNodes(out, IntStream.range(0, rows.size()).filter(rows.pending()::get).toArray());
  }

  private static void writeRows(LinkRows rows, DataOutput out) throws IOException {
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

  private static void readLinks(DataInput in, int size, @Nullable LinkRows rows)
      throws IOException {
    Loader.readRows(in, size, rows);
    if (Numbers.readFlag(in)) {
      Loader.readRows(in, size, rows == null ? null : rows.startEdges());
    }
    boolean isReady = Numbers.readFlag(in);
    int[] pending = Numbers.readNodes(in, size);
    if (rows != null) {
      rows.setReady(isReady);
      rows.pending().clear();
      Arrays.stream(pending).filter(ordinal -> ordinal < size).forEach(rows.pending()::set);
    }
  }

  private static void writeEntries(List<Entry> entries, DataOutput out) throws IOException {
    // Each list of stamps is written once, after its number, by the first entry that has it.
    Map<LongBuffer, Integer> lists = new HashMap<>();
    out.writeVInt(entries.size());
    for (Entry entry : entries) {
      entry.write(out);
      out.writeLong(entry.hash);
      out.writeLong(entry.filter);
      out.writeVInt(entry.k);
      out.writeVInt(entry.width);
      Numbers.writeFlag(out, entry.cheap);
      Numbers.writeFloats(out, entry.floor);
      writeLongs(entry.ranked, out);
      Integer known = lists.putIfAbsent(LongBuffer.wrap(entry.seen.segments()), lists.size());
      out.writeVInt(known == null ? lists.size() - 1 : known);
      if (known == null) {
        writeLongs(entry.seen.segments(), out);
      }
      long[] matches = entry.seen.matches();
      Numbers.writeFlag(out, matches != null);
      for (int i = 0; matches != null && i < matches.length; i++) {
        out.writeLong(matches[i]);
      }
    }
  }

  private static void readEntries(IndexInput in, Loader loader, @Nullable Memory memory)
      throws IOException {
    List<long[]> lists = new ArrayList<>();
    for (int left = Numbers.readCount(in); left > 0; left--) {
      Signature signature = new Signature(in);
      Entry.Request request =
          new Entry.Request(
              in.readLong(), in.readLong(), Numbers.readCount(in), Numbers.readCount(in));
      boolean cheap = Numbers.readFlag(in);
      float floor = Numbers.readFloat(in);
      long[] ranked = readLongs(in, Numbers.readCount(in, Entry.MAX_NODES));
      if (Arrays.stream(ranked).anyMatch(each -> Ranked.node(each) < 0)) {
        throw new CorruptIndexException("an entry has a negative node", in);
      }
      int list = Numbers.readCount(in, lists.size());
      if (list == lists.size()) {
        lists.add(
            readLongs(
                in,
                Numbers.readCount(
                    in, (int) Math.min(Integer.MAX_VALUE, in.length() / Long.BYTES))));
      }
      Seen seen =
          new Seen(
              lists.get(list), Numbers.readFlag(in) ? readLongs(in, lists.get(list).length) : null);
      loader.add(
          memory, new Entry(signature, request, new Entry.Answer(ranked, floor, seen), cheap));
    }
  }

  private static void writeLongs(long[] values, DataOutput out) throws IOException {
    out.writeVInt(values.length);
    for (long value : values) {
      out.writeLong(value);
    }
  }

  private static long[] readLongs(DataInput in, int count) throws IOException {
    long[] values = new long[count];
    in.readLongs(values, 0, count);
    return values;
  }
}
