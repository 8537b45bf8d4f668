package io.github.lucenecatapult.effort;

/** How a search gets to its hits. Snapshots store these by name. */
public enum Way {
  /** It scores the hits of the same query again. */
  REPLAY,
  /** It scores every match. */
  SCAN,
  /** It walks one graph: a segment's, or that of linked segments. */
  WALK,
  /** It walks several, which finds more at the same width. */
  WALKS,
  /** It walks the graphs of labels. */
  LABEL_WALK,
  /** It does less than one of those, as an earlier query was much like it. */
  NARROWED;

  /** Whether a target recall sets the width. The other ways are only measured. */
  public boolean isTuned() {
    return this == WALK || this == WALKS || this == LABEL_WALK;
  }
}
