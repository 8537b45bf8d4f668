package io.github.lucenecatapult.upkeep;

import io.github.lucenecatapult.entries.BestHits;
import io.github.lucenecatapult.entries.Entry;
import io.github.lucenecatapult.entries.Seen;
import io.github.lucenecatapult.memory.Member;
import io.github.lucenecatapult.memory.Memory;
import io.github.lucenecatapult.memory.Numbering;
import io.github.lucenecatapult.util.Ranked;
import io.github.lucenecatapult.view.Renumbering;
import io.github.lucenecatapult.view.Segment.Ancestor;
import java.io.IOException;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.LongStream;

/**
 * Brings entries and best hits under a new numbering: an index's own after a merge, or those of
 * segments that were searched alone, which are joined query by query.
 *
 * <p>An entry has seen a merged segment if it had seen all that went into it. One with a filter
 * never has, as nothing shows that the filter still accepts the same documents there.
 */
public final class EntryCarrier {
  private record Part(Entry entry, Renumbering renumbering) {}

  private final Memory heir;
  private final Numbering numbering;
  private final IntFunction<List<Ancestor>> ancestors;

  /** So that entries which have seen the same segments keep sharing one array. */
  private final Map<LongBuffer, long[]> stamps = new HashMap<>();

  /** Takes what each segment of the numbering was merged from. */
  public EntryCarrier(Memory heir, Numbering numbering, IntFunction<List<Ancestor>> ancestors) {
    this.heir = heir;
    this.numbering = numbering;
    this.ancestors = ancestors;
  }

  /** Renumbers the memory's own. An entry that knows none of the old segments stays as it is. */
  void renumber(Renumbering renumbering) {
    if (renumbering.moves().isEmpty()) {
      // Then what the entries say is still true, of segments that no new reader has.
      return;
    }
    List<Entry> entries = heir.entries.all();
    for (int place = 0; place < entries.size(); place++) {
      Entry entry = entries.get(place);
      if (isAffected(entry, renumbering)) {
        heir.entries.replace(place, entry, join(List.of(new Part(entry, renumbering))));
      }
    }
    heir.bestHits.all().forEach((key, nodes) -> heir.bestHits.put(key, renumbering.apply(nodes)));
  }

  private static boolean isAffected(Entry entry, Renumbering renumbering) {
    Numbering old = renumbering.from();
    return Arrays.stream(old.unfiltered().segments()).anyMatch(id -> entry.seen.indexOf(id) >= 0)
        || Arrays.stream(entry.ranked).anyMatch(each -> old.segmentOf(Ranked.node(each)) >= 0);
  }

  /**
   * Takes over the unfiltered entries of other memories, the first of which speaks for the rest.
   * Returns the renumbering of each.
   */
  public List<Renumbering> inherit(List<Memory> sources) throws IOException {
    List<Renumbering> renumberings = new ArrayList<>();
    Map<Long, List<Part>> parts = new LinkedHashMap<>();
    for (Memory source : sources) {
      Renumbering renumbering =
          new Renumbering(source.lineage.state().numbering().members(), numbering, ancestors);
      renumberings.add(renumbering);
      Map<Long, Entry> best = new LinkedHashMap<>();
      for (Entry entry : source.entries.all()) {
        if (entry.filter == 0 && heir.entries.find(entry.hash, 0) == null) {
          best.merge(entry.hash, entry, (old, later) -> later.cheap && !old.cheap ? old : later);
        }
      }
      for (Entry entry : best.values()) {
        parts.computeIfAbsent(entry.hash, h -> new ArrayList<>()).add(new Part(entry, renumbering));
      }
      Map<BestHits.Key, int[]> buckets = source.bestHits.all();
      buckets.keySet().removeIf(key -> key.filter() != 0);
      buckets.forEach((key, bucket) -> heir.bestHits.append(key, renumbering.apply(bucket)));
    }
    parts.values().forEach(ofOneQuery -> heir.entries.add(join(ofOneQuery)));
    return renumberings;
  }

  /**
   * No part saw another node beat its floor, so none has beaten the highest of the floors. The
   * whole ranks as far as its shortest part does, and was found with the least of their efforts.
   */
  private Entry join(List<Part> parts) {
    Entry lead = parts.getFirst().entry;
    Entry.Request request = new Entry.Request(lead.hash, lead.filter, lead.k, lead.width);
    LongStream.Builder all = LongStream.builder();
    float floor = 0;
    float reach = Float.POSITIVE_INFINITY;
    for (Part part : parts) {
      request = request.atMost(part.entry.width);
      floor = Math.max(floor, part.entry.floor);
      float last = reach;
      for (long old : part.entry.ranked) {
        int node = part.renumbering.apply(Ranked.node(old));
        last = Ranked.distance(old);
        if (node != Renumbering.GONE) {
          all.add(Ranked.of(last, node));
        }
      }
      reach = Math.min(reach, last);
    }
    long end = Ranked.of(reach, Integer.MAX_VALUE);
    long[] ranked =
        all.build().filter(each -> each <= end).sorted().limit(Entry.MAX_NODES).toArray();
    Seen seen = ranked.length == Entry.MAX_NODES ? Seen.NOTHING : seen(parts);
    boolean cheap = parts.stream().anyMatch(part -> part.entry.cheap);
    return new Entry(lead, request, new Entry.Answer(ranked, floor, seen), cheap);
  }

  private Seen seen(List<Part> parts) {
    Part lead = parts.getFirst();
    Seen old = lead.entry.seen;
    LongBuffer segments = LongBuffer.allocate(old.segments().length + numbering.members().size());
    long[] matches = new long[old.segments().length];
    for (int i = 0; i < matches.length; i++) {
      if (lead.renumbering.from().unfiltered().indexOf(old.segments()[i]) < 0) {
        matches[segments.position()] = old.fingerprint(i);
        segments.put(old.segments()[i]);
      }
    }
    for (Member member : numbering.members()) {
      if (old.matches() == null && haveSeen(parts, member)) {
        segments.put(member.stamp());
      }
    }
    long[] shared =
        stamps.computeIfAbsent(segments.flip(), key -> Arrays.copyOf(key.array(), key.limit()));
    return new Seen(shared, old.matches() == null ? null : Arrays.copyOf(matches, shared.length));
  }

  private static boolean haveSeen(List<Part> parts, Member member) {
    int survivors = 0;
    for (Part part : parts) {
      for (Renumbering.Move move : part.renumbering.moves()) {
        // A merge into fewer bits changes the vectors.
        boolean isIntact = move.from().bits() == member.bits() || member.bits() == Float.SIZE;
        if (move.to().equals(member)
            && isIntact
            && part.entry.seen.indexOf(move.from().stamp()) >= 0) {
          if (move.map() == null) {
            return true;
          }
          survivors += move.survivors();
        }
      }
    }
    return survivors == member.size();
  }
}
