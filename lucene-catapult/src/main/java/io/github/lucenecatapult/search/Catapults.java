package io.github.lucenecatapult.search;

import io.github.lucenecatapult.filter.Plan;
import io.github.lucenecatapult.graph.Beam;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One search's dealings with the registry. The defaults are those of mode OFF. */
interface Catapults {
  Catapults NONE = new Catapults() {};

  /** Tries to answer an exact repeat by rescoring its earlier hits, and tells whether it did. */
  default boolean replay() throws IOException {
    return false;
  }

  /** Adds the eligible catapults to the entry points. */
  default void launch(Plan.Kind plan, OrdinalList entryPoints) throws IOException {}

  /** The width to walk at, out of the full one, judged by a beam of the scored entry points. */
  default int effort(Beam entered, int width) {
    return width;
  }

  /** Whether a catapult was used. */
  default boolean wereUsed() {
    return false;
  }

  /**
   * Learns from a search that ran to its end.
   *
   * @param beam the final beam, or null if it does not show what the search passed over
   * @param thorough whether the search spent the full effort
   */
  default void learn(@Nullable Beam beam, boolean thorough) throws IOException {}
}
