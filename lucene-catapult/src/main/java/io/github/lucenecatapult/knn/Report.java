package io.github.lucenecatapult.knn;

import io.github.lucenecatapult.search.Plan;
import io.github.lucenecatapult.search.Search;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How a search went, as {@code explain} tells it.
 *
 * @param outcome null for a replay
 */
public record Report(Search.@Nullable Outcome outcome, long vectorsScored) {
  @Override
  public String toString() {
    String narrowed = outcome != null && outcome.wasNarrowed() ? ", narrowed" : "";
    return way() + ", " + vectorsScored + " vectors scored" + narrowed;
  }

  private String way() {
    if (outcome == null) {
      return "replay of the same query";
    }
    List<Plan.Route> routes = outcome.plan().routes();
    return switch (outcome.way()) {
      case WALK -> "graph walk";
      case WALKS -> "graph walk in " + routes.size() + " graphs";
      case LABEL_WALK ->
          "label walk in "
              + routes.stream().map(Plan.Route::label).filter(Objects::nonNull).distinct().toList();
      default -> outcome.gaveUpWalking() ? "walk, finished by a scan" : "scan";
    };
  }
}
