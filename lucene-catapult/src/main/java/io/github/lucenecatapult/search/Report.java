package io.github.lucenecatapult.search;

import java.util.ArrayList;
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

  /** Of a search that set out on this plan. */
  static Report of(Plan plan, boolean gaveUpWalking, long vectorsScored) {
    if (plan.routes().isEmpty() || gaveUpWalking) {
      return of(plan.routes().isEmpty() ? Way.SCAN : Way.WALK_THEN_SCAN, vectorsScored);
    }
    List<String> labels = new ArrayList<>(0);
    for (Plan.Route route : plan.routes()) {
      if (route.label() != null && !labels.contains(route.label())) {
        labels.add(route.label());
      }
    }
    Way way = labels.isEmpty() ? Way.GRAPH_WALK : Way.LABEL_WALK;
    return new Report(way, labels, plan.routes().size(), vectorsScored);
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
