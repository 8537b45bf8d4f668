package io.github.lucenecatapult.search;

import io.github.lucenecatapult.quantize.CodeLayout;
import io.github.lucenecatapult.registry.RecallModel;
import io.github.lucenecatapult.segments.SearchableField;
import org.jspecify.annotations.Nullable;

/**
 * The width of one search's beam.
 *
 * @param value at full effort
 * @param replayable the least width of an earlier search whose answer will do for this one
 * @param allowance the share of its hits that a familiar query may lose to a narrower beam
 * @param model chose the width, and learns from this search; null if nothing is to be measured
 */
record Width(int value, int replayable, float allowance, @Nullable RecallModel model) {
  /** Takes the memory only if the search is an ordinary one for the best k. */
  static Width choose(Goal goal, int k, Scope scope, @Nullable Memory memory) {
    boolean filtered = scope.isFiltered();
    int first = goal.width(k, filtered);
    CodeLayout coarsest = coarsest(scope);
    float base = first * coarsest.coarseness();
    // One bit needs about twice the width for the same recall, and two little more than four.
    if (goal instanceof Goal.Recall && coarsest.bits() == 1) {
      first = (int) Math.min(Integer.MAX_VALUE, 2L * first);
    }
    if (memory == null || !(goal instanceof Goal.Recall recall)) {
      return new Width(first, first, goal.allowance(first), null);
    }
    RecallModel.Kind kind = new RecallModel.Kind(k, filtered, recall.target());
    RecallModel model =
        memory.learns()
            ? memory.tables().startRecallModel(kind, first)
            : memory.tables().recallModel(kind);
    int value = model == null ? first : recall.limit(model.width(), k, base);
    // The model's width wavers, which is no reason to search again.
    return new Width(
        value, value - value / 3, goal.allowance(value), memory.learns() ? model : null);
  }

  private static CodeLayout coarsest(Scope scope) {
    CodeLayout coarsest = scope.segments.field(0).quantizer().layout();
    for (SearchableField field : scope.segments.fields()) {
      CodeLayout layout = field.quantizer().layout();
      coarsest = layout.bits() < coarsest.bits() ? layout : coarsest;
    }
    return coarsest;
  }
}
