package io.github.lucenecatapult.registry;

import java.io.IOException;

/** A segment that was merged into another. */
public interface Ancestor {
  /** Its id, as {@link Registry#open} takes it. */
  String segment();

  /** How many of the merged segment's vectors came from it. */
  int survivors();

  /** The merged segment's ordinal for one of its own, or -1 if that vector is gone. */
  int renumber(int ordinal) throws IOException;
}
