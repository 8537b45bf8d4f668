package io.github.lucenecatapult.search;

import java.util.List;

/**
 * How a search went, as {@code explain} tells it.
 *
 * @param labels those that were walked in
 * @param graphs how many were walked
 */
public record Report(Way way, List<String> labels, int graphs, long vectorsScored) {
  /** The way that the hits were found. */
  public enum Way {
    NONE("none"),
    REPLAY("replay of the same query"),
    SCAN("scan"),
    WALK_THEN_SCAN("walk, finished by a scan"),
    GRAPH_WALK("graph walk"),
    LABEL_WALK("label walk");

    private final String words;

    Way(String words) {
      this.words = words;
    }
  }

  static Report of(Way way, long vectorsScored) {
    return new Report(way, List.of(), 0, vectorsScored);
  }

  @Override
  public String toString() {
    String where =
        !labels.isEmpty() ? " in " + labels : graphs > 1 ? " in " + graphs + " graphs" : "";
    return way.words + where + ", " + vectorsScored + " vectors scored";
  }
}
