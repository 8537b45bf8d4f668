package io.github.lucenecatapult.search;

import io.github.lucenecatapult.filter.SegmentPlan;
import io.github.lucenecatapult.graph.Beam;
import io.github.lucenecatapult.segments.PreparedQuery;
import java.io.IOException;

/** One search's dealings with the registry. The defaults are those of mode OFF. */
interface Catapults {
  Catapults NONE = new Catapults() {};

  /** Fewer matches than this are scanned in less time than a catapult could save. */
  int MIN_MATCHES = 256;

  static Catapults of(
      Scope scope, PreparedQuery query, Hits hits, SearchOptions options, Scratch scratch)
      throws IOException {
    Memory memory =
        options.mode() == SearchOptions.Mode.OFF || scope.count() < MIN_MATCHES
            ? null
            : Memory.of(scope, options.learning());
    if (memory == null) {
      return NONE;
    }
    return options.mode() == SearchOptions.Mode.BEST_HIT
        ? new BestHitCatapults(memory, query, hits)
        : new NeighborhoodCatapults(
            memory, query, hits, options.width(hits.k(), scope.isFiltered()), scratch);
  }

  /** Tries to answer an exact repeat by rescoring its earlier hits, and tells whether it did. */
  default boolean replay() throws IOException {
    return false;
  }

  /** Adds the eligible catapults to the entry points. */
  default void launch(SegmentPlan.Kind plan, NodeList entryPoints) {}

  /** The effort to spend, out of the full width, judged by a beam of the scored entry points. */
  default Effort effort(Beam entered, int width) {
    return Effort.full(width);
  }

  /** Whether a catapult was used. */
  default boolean wereUsed() {
    return false;
  }

  /** Learns from a search that ran to its end. */
  default void learn(Traversal.Outcome outcome) {}
}
