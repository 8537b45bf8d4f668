package io.github.lucenecatapult.registry;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.lucene.util.NumericUtils;

/**
 * Carries entries over a merge. A query left an entry in each segment that it searched; they are
 * renumbered and joined into one, which records how much of the merged segment it never saw.
 * Filtered entries stay behind, since a filter's fingerprint belongs to one segment.
 */
final class Inheritance {
  /** An entry that has not seen this much of the segment would only take up room. */
  private static final float MAX_UNSEEN = 0.75f;

  private record Part(Neighborhood entry, Ancestor from) {}

  private final FieldMemory heir;
  private final int size;
  private final long clock;

  /** For an heir of so many vectors, whose entries get this clock. */
  Inheritance(FieldMemory heir, int size, long clock) {
    this.heir = heir;
    this.size = size;
    this.clock = clock;
  }

  void carry(List<Ancestor> ancestors, Function<Ancestor, FieldMemory> memoryOf)
      throws IOException {
    List<Ancestor> largestFirst = new ArrayList<>(ancestors);
    largestFirst.sort(Comparator.comparingInt(ancestor -> -ancestor.survivors()));
    Map<Long, List<Part>> partsByQuery = new LinkedHashMap<>();
    for (Ancestor ancestor : largestFirst) {
      FieldMemory memory = memoryOf.apply(ancestor);
      memory.recallModels().forEach(model -> heir.adopt(model.faded()));
      EdgeTable edges = memory.edges();
      if (edges != null) {
        EdgeTable.byNode(edges.rows(ancestor::renumber)).forEach(heir::adoptEdges);
      }
      NeighborhoodTable table = memory.neighborhoods();
      if (table != null) {
        table.calibrations().forEach(calibration -> heir.adopt(calibration.faded()));
        gather(table, ancestor, partsByQuery);
      }
    }
    for (List<Part> parts : partsByQuery.values()) {
      join(parts);
    }
    for (Ancestor ancestor : largestFirst.reversed()) {
      BestHitTable table = memoryOf.apply(ancestor).bestHitTable();
      if (table != null) {
        handBestHits(table, ancestor);
      }
    }
  }

  private static void gather(
      NeighborhoodTable table, Ancestor ancestor, Map<Long, List<Part>> partsByQuery) {
    Map<Long, Neighborhood> best = new LinkedHashMap<>();
    for (Neighborhood entry : table.snapshot()) {
      if (entry.filter == 0) {
        best.merge(entry.hash, entry, (old, later) -> later.cheap && !old.cheap ? old : later);
      }
    }
    best.forEach(
        (hash, entry) ->
            partsByQuery
                .computeIfAbsent(hash, unused -> new ArrayList<>(2))
                .add(new Part(entry, ancestor)));
  }

  /** The first part is from the largest ancestor, and speaks for the rest. */
  private void join(List<Part> parts) throws IOException {
    long[] ranked = new long[parts.stream().mapToInt(part -> part.entry.ordinals.length).sum()];
    int count = 0;
    float seen = 0;
    float cheap = 0;
    for (Part part : parts) {
      Neighborhood entry = part.entry;
      int before = count;
      for (int i = 0; i < entry.ordinals.length; i++) {
        int ordinal = part.from.renumber(entry.ordinals[i]);
        if (ordinal >= 0) {
          ranked[count++] =
              (long) NumericUtils.floatToSortableInt(distance(entry, i)) << 32 | ordinal;
        }
      }
      // With many of its ordinals deleted, an entry no longer knows what lies behind them.
      boolean depleted = 2 * (count - before) < entry.ordinals.length;
      float share = part.from.survivors() / (float) size;
      seen += depleted ? 0 : share * (1 - entry.unseen);
      cheap += entry.cheap ? share : 0;
    }
    if (count == 0 || 1 - seen > MAX_UNSEEN) {
      return;
    }
    Arrays.sort(ranked, 0, count);
    Neighborhood lead = parts.getFirst().entry;
    // The order is estimated, so a joined entry keeps more runners-up than a learned one.
    int most = Math.clamp(3L * lead.k, lead.ordinals.length, Snapshot.MAX_ORDINALS);
    int[] ordinals = new int[Math.min(count, most)];
    Arrays.setAll(ordinals, i -> (int) ranked[i]);
    float nearest = NumericUtils.sortableIntToFloat((int) (ranked[0] >> 32));
    float edge = NumericUtils.sortableIntToFloat((int) (ranked[ordinals.length - 1] >> 32));
    heir.learn(
        new Neighborhood(
            lead,
            new Neighborhood.Request(lead.hash, 0, lead.k, lead.width, clock),
            new Neighborhood.Result(ordinals, 0, 0, Float.POSITIVE_INFINITY, nearest, edge),
            cheap > seen / 2,
            seen > 0.9999f ? 0 : 1 - seen));
  }

  /** Distances are not stored; they grow about with the logarithm of the rank. */
  private static float distance(Neighborhood entry, int index) {
    int rank = Math.max(0, index - entry.hidden);
    double along = Math.log1p(rank) / Math.log1p(entry.ordinals.length);
    return (float) (entry.nearest + (entry.edge - entry.nearest) * along);
  }

  private void handBestHits(BestHitTable table, Ancestor ancestor) throws IOException {
    for (Map.Entry<BestHitTable.Key, int[]> bucket : table.snapshot().entrySet()) {
      int[] hits = bucket.getValue();
      for (int i = hits.length - 1; i >= 0 && bucket.getKey().filter() == 0; i--) {
        int ordinal = ancestor.renumber(hits[i]);
        if (ordinal >= 0) {
          heir.learn(bucket.getKey(), ordinal);
        }
      }
    }
  }
}
