package io.github.lucenecatapult.registry;

import java.io.IOException;

/** A segment that was merged into another. */
public interface Ancestor {

  /** Its id, as {@link Registry#open} takes it. */
  String segment();

  /** The share of the merged segment's vectors that came from it. */
  float share();

  /** The merged segment's ordinal for one of its own, or -1 if that vector is gone. */
  int renumber(int ordinal) throws IOException;
}
