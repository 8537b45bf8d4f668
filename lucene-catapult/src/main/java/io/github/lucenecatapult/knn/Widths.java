package io.github.lucenecatapult.knn;

import io.github.lucenecatapult.effort.Goal;
import io.github.lucenecatapult.effort.Kind;
import io.github.lucenecatapult.effort.Model;
import io.github.lucenecatapult.effort.Way;
import io.github.lucenecatapult.quantize.CodeLayout;
import io.github.lucenecatapult.search.Scope;

/**
 * What the model advises for one query.
 *
 * @param kind of its search, if that is a walk
 */
record Widths(Kind kind, int k, boolean filtered, CodeLayout codes, Model.Advice advice) {
  static Widths of(Goal goal, int k, Scope scope, Model.Advice advice) {
    Kind kind =
        Kind.of(goal, k, scope.isFiltered(), scope.count() / (float) scope.size(), Way.WALK);
    return new Widths(kind, k, scope.isFiltered(), scope.view().coarsest(), advice);
  }

  /** The width at full effort. */
  int of(Way way) {
    Goal goal = kind.goal();
    int measured = goal.hasTarget() ? advice.width(kind.by(way)) : -1;
    return measured < 0
        ? goal.firstWidth(k, filtered, codes)
        : goal.limit(measured, k, filtered, codes);
  }
}
