package io.github.lucenecatapult.registry;

import static io.github.lucenecatapult.util.Numbers.writeFlag;
import static io.github.lucenecatapult.util.Numbers.writeFloats;
import static io.github.lucenecatapult.util.Numbers.writeLongs;
import static io.github.lucenecatapult.util.Numbers.writeNodes;

import io.github.lucenecatapult.entries.BestHits;
import io.github.lucenecatapult.entries.Entry;
import io.github.lucenecatapult.memory.Index;
import io.github.lucenecatapult.memory.LinkRows;
import io.github.lucenecatapult.memory.Member;
import io.github.lucenecatapult.memory.Memory;
import io.github.lucenecatapult.memory.Overlay;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.lucene.store.DataOutput;
import org.jspecify.annotations.Nullable;

/** Writes a memory to a snapshot: its field, centre, members, links, model and entries. */
record MemoryWriter(DataOutput out) {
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
      writeLongs(out, Arrays.equals(stamps, entry.seen.segments()) ? null : entry.seen.segments());
      writeLongs(out, entry.seen.matches());
      stamps = entry.seen.segments();
    }
  }
}
