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

  /** Fewer matches than this are scanned in less time than a catapult could save. */
  private static final int MIN_MATCHES = 256;

  /** Null in mode OFF, if there is too little to learn about, or if the index has no memory. */
  static @Nullable Memory of(Scope scope, SearchOptions options) throws IOException {
    if (options.mode() == SearchOptions.Mode.OFF || scope.count() < MIN_MATCHES) {
      return null;
    }
    boolean learning = options.learning();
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
