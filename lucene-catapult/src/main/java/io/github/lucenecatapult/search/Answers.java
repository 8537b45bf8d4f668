package io.github.lucenecatapult.search;

import io.github.lucenecatapult.filter.Matches;
import io.github.lucenecatapult.graph.Beam;
import io.github.lucenecatapult.registry.Neighborhood;
import io.github.lucenecatapult.registry.Snapshot;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Records what a search found for a {@link Neighborhood}, and replays it for an exact repeat. */
final class Answers {
  /** The JIT's float kernels can round one score differently from one call to the next. */
  private static final float ROUNDING = 1 - 1e-6f;

  private Answers() {}

  /** The hits and what surrounds them in the beam, or null if they cannot be kept. */
  static Neighborhood.@Nullable Result record(Hits hits, @Nullable Beam beam, Scratch scratch) {
    HitList list = hits.list;
    OrdinalList kept = scratch.entryPoints;
    kept.size = 0;
    if (!(hits.floor() >= 0) || SearchOptions.poolSize(list.size) > Snapshot.MAX_ORDINALS / 4) {
      return null;
    }
    if (hits.matches.hasOnlyDeletions()) {
      if (beam == null) {
        // The entry could not name the deleted vectors that the search passed over.
        return null;
      }
      addDeleted(beam, hits.matches, list.size + 2, kept);
    }
    int hidden = kept.size;
    int pool = SearchOptions.poolSize(hits.k());
    if (hidden + list.size > 4 * Math.min(pool, Snapshot.MAX_ORDINALS / 8)) {
      return null;
    }
    list.sort();
    // From here on, a vector that was scored but is no hit counts as a runner-up.
    scratch.collected.reset(hits.matches.length());
    for (int i = 0; i < list.size; i++) {
      kept.add(list.ordinals[i]);
      scratch.collected.add(list.ordinals[i]);
    }
    // With no hit, the best runner-up stands in, as an empty answer means that there is none.
    int answer = Math.max(kept.size, 1);
    float edge = hits.reach();
    int most = Math.min(hidden + pool, Snapshot.MAX_ORDINALS);
    for (int i = 0; beam != null && i < beam.size() && kept.size < most; i++) {
      if (hits.isOpen(beam.node(i))) {
        kept.add(beam.node(i));
        edge = Math.max(edge, beam.distance(i));
      }
    }
    int[] ordinals = Arrays.copyOf(kept.ordinals, kept.size);
    return new Neighborhood.Result(
        ordinals, hidden, Math.min(answer, kept.size), hits.floor(), nearest(hits, beam), edge);
  }

  /** Adds the deleted vectors that rank among the given number of live ones. */
  private static void addDeleted(Beam beam, Matches live, int among, OrdinalList kept) {
    for (int i = 0, passed = 0; i < beam.size() && passed <= among; i++) {
      if (live.get(beam.node(i))) {
        passed++;
      } else {
        kept.add(beam.node(i));
      }
    }
  }

  /** The best hit's distance, or an estimate if other segments have left this one no hit. */
  private static float nearest(Hits hits, @Nullable Beam beam) {
    if (hits.list.size > 0) {
      return hits.distance(hits.list.scores[0]);
    }
    return beam != null && beam.size() > 0 ? beam.distance(0) : hits.reach();
  }

  /** Rescores the entry's hits, and tells whether they answer this search too. */
  static boolean replay(Neighborhood entry, Hits hits) throws IOException {
    if (entry.answer == 0 || entry.answer >= hits.allowance() || !fits(entry, hits.matches)) {
      return false;
    }
    hits.prefetch(entry.ordinals, Math.min(entry.answer, entry.hidden + hits.k()));
    for (int i = 0; i < entry.answer; i++) {
      int ordinal = entry.ordinals[i];
      if (hits.isOpen(ordinal)
          && hits.score(ordinal, 0) < ROUNDING * hits.floor()
          && i >= entry.hidden) {
        break;
      }
    }
    // The segment's vectors never change, so if the collector is now as hard to please as it was
    // then, the earlier search passed over nothing that it wants.
    return hits.floor() >= ROUNDING * entry.floor;
  }

  /** A snapshot is checked for damage, but nothing ties its ordinals to this segment's size. */
  private static boolean fits(Neighborhood entry, Matches matches) {
    for (int i = 0; i < entry.answer; i++) {
      if (entry.ordinals[i] >= matches.length()) {
        return false;
      }
    }
    return true;
  }
}
