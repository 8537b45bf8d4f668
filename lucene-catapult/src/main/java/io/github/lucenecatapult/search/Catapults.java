package io.github.lucenecatapult.search;

import io.github.lucenecatapult.filter.SegmentPlan;
import io.github.lucenecatapult.graph.Beam;
import java.io.IOException;

/** One search's dealings with the registry. The defaults are those of mode OFF. */
interface Catapults {
  Catapults NONE = new Catapults() {};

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

  /** Books how a search that ran to its end has turned out. */
  default void review(Effort effort) {}

  /** Remembers what it found. */
  default void learn(Traversal.Outcome outcome) {}
}
