package io.github.lucenecatapult.search;

import io.github.lucenecatapult.registry.FieldMemory;
import io.github.lucenecatapult.registry.IndexView;
import io.github.lucenecatapult.segments.SearchableField;
import io.github.lucenecatapult.segments.Segments;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * The part of the registry that a search deals with: its index's, or its single segment's.
 *
 * @param centre the point from which signatures are taken
 * @param filter what the search's filter is known by
 * @param clock the {@linkplain IndexView#clock clock} of the index, or 0 for a segment
 * @param learns whether the search may change it
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Memory(FieldMemory tables, float[] centre, long filter, long clock, boolean learns) {

  /** Null if the segments are too small to learn about, or their index cannot be remembered. */
  static @Nullable Memory of(Scope scope, boolean learning) throws IOException {
    Segments segments = scope.segments;
    IndexView view = segments.view();
    if (view != null) {
      return new Memory(
          view.index().catapults(),
          view.index().centre(),
          scope.filterKey(),
          view.clock(),
          learning && view.isCurrent());
    }
    SearchableField field = segments.field(0);
    return segments.isPlain() && field.size() >= Segments.MIN_SIZE_TO_REMEMBER
        ? new Memory(field.memory(), field.centre(), scope.filterKey(), 0, learning)
        : null;
  }
}
