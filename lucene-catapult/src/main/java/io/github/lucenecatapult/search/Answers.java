package io.github.lucenecatapult.search;

import io.github.lucenecatapult.graph.Beam;
import io.github.lucenecatapult.graph.VisitedSet;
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
  static Neighborhood.@Nullable Result record(
      Hits hits, HitList list, Traversal.Outcome outcome, Scratch scratch) {
    Scope scope = hits.scope;
    Beam beam = outcome.beam();
    if (!(hits.floor() >= 0)
        || SearchOptions.poolSize(list.size) > Snapshot.MAX_ORDINALS / 4
        || (scope.hasDeletions() && !outcome.showsDeleted())) {
      return null;
    }
    NodeList kept = scratch.entryPoints;
    kept.size = 0;
    if (scope.hasDeletions()) {
      addDeleted(beam, scope, list.size + 2, kept);
    }
    int hidden = kept.size;
    int pool = SearchOptions.poolSize(hits.k());
    if (hidden + list.size > 4 * Math.min(pool, Snapshot.MAX_ORDINALS / 8)) {
      return null;
    }
    // The search is over, so this set is free to tell the hits from the runners-up.
    VisitedSet isHit = scratch.collected;
    isHit.reset(scope.length());
    for (int i = 0; i < list.size; i++) {
      kept.add(list.nodes[i]);
      isHit.add(list.nodes[i]);
    }
    // With no hit, the best runner-up stands in, as an empty answer means that there is none.
    int answer = Math.max(kept.size, 1);
    float edge = hits.cutoff();
    int most = Math.min(hidden + pool, Snapshot.MAX_ORDINALS);
    for (int i = 0; i < beam.size() && kept.size < most; i++) {
      if (!isHit.contains(beam.node(i)) && scope.get(beam.node(i))) {
        kept.add(beam.node(i));
        edge = Math.max(edge, beam.distance(i));
      }
    }
    float nearest =
        list.size > 0 ? hits.distance(list.scores[0]) : beam.size() > 0 ? beam.distance(0) : edge;
    int[] nodes = Arrays.copyOf(kept.nodes, kept.size);
    return new Neighborhood.Result(
        nodes, hidden, Math.min(answer, kept.size), hits.floor(), nearest, edge);
  }

  /** Adds the deleted matches that rank among the given number of live ones. */
  private static void addDeleted(Beam beam, Scope scope, int among, NodeList kept) {
    for (int i = 0, passed = 0; i < beam.size() && passed <= among; i++) {
      if (scope.get(beam.node(i))) {
        passed++;
      } else if (scope.matches(beam.node(i))) {
        kept.add(beam.node(i));
      }
    }
  }

  /** Rescores the entry's hits, and tells whether they answer this search too. */
  static boolean replay(Neighborhood entry, Hits hits) throws IOException {
    if (entry.answer == 0 || entry.answer >= hits.allowance()) {
      return false;
    }
    hits.prefetch(entry.ordinals, Math.min(entry.answer, entry.hidden + hits.k()));
    for (int i = 0; i < entry.answer; i++) {
      int node = entry.ordinals[i];
      if (hits.isOpen(node) && hits.score(node, 0) < ROUNDING * hits.floor() && i >= entry.hidden) {
        break;
      }
    }
    // No vector has arrived since. So if the score to beat is now as high as it was then, the
    // earlier search passed over nothing that this one wants.
    return hits.floor() >= ROUNDING * entry.floor;
  }
}
