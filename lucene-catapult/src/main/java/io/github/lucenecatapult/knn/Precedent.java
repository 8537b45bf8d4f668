package io.github.lucenecatapult.knn;

import io.github.lucenecatapult.effort.Kind;
import io.github.lucenecatapult.effort.Losses;
import io.github.lucenecatapult.effort.Model;
import io.github.lucenecatapult.effort.Way;
import io.github.lucenecatapult.entries.Entry;
import io.github.lucenecatapult.entries.Nearby;
import io.github.lucenecatapult.entries.Seen;
import io.github.lucenecatapult.graph.Beam;
import io.github.lucenecatapult.search.Effort;
import io.github.lucenecatapult.search.Found;
import io.github.lucenecatapult.search.Pass;
import io.github.lucenecatapult.search.Scope;
import io.github.lucenecatapult.search.Search;
import io.github.lucenecatapult.util.Ranked;
import io.github.lucenecatapult.view.View;
import org.jspecify.annotations.Nullable;

/**
 * An entry that is close to a query, was found at full effort under the same filter, and so may
 * spare the query work in the segments that it has seen.
 *
 * @param seen for each segment, whether it is provably as the entry saw it
 * @param isRepeat whether it is the query's own, and lacks only the other segments
 * @param isOutdone whether a cheap entry is much closer, as when queries creep away from it
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Precedent(Entry entry, boolean[] seen, boolean isRepeat, boolean isOutdone) {
  /** How many of the best entry points are compared with the earlier query's ranking. */
  private static final int LEADERS = 10;

  private static final int MAX_REORDERING = 5;

  /** A cheap entry this much closer than any precedent shows a spot worth a full search. */
  private static final float GAP_WORTH_A_PRECEDENT = 0.04f;

  /** What to do, and the kind of the search's closeness, if it has one. */
  record Judgement(Effort effort, @Nullable Kind near) {}

  /**
   * Null if the entry has seen too little of the scope, or too few of its nodes are left.
   *
   * @param nearby the lookup that found it; null if it is the query's own
   */
  static @Nullable Precedent of(
      Entry entry, @Nullable Nearby nearby, Scope scope, Seen now, int k) {
    View view = scope.view();
    boolean[] seen = new boolean[view.count()];
    long unseen = 0;
    for (int segment = 0; segment < seen.length; segment++) {
      seen[segment] = entry.seen.covers(now, segment);
      unseen += seen[segment] ? 0 : view.segment(segment).size();
    }
    int left = 0;
    for (long ranked : entry.ranked) {
      int node = Ranked.node(ranked);
      left += scope.get(node) && seen[view.segmentOf(node)] ? 1 : 0;
    }
    if (Effort.UNSEEN_WEIGHT * unseen >= scope.size()
        || left < k
        || 3L * left < 2L * Pass.poolSize(k)) {
      return null;
    }
    boolean isOutdone =
        nearby != null && nearby.precedentGap() - nearby.gap(0) >= GAP_WORTH_A_PRECEDENT;
    return new Precedent(entry, seen, nearby == null, isOutdone);
  }

  /** Gives a query the least width that the model has found to be enough for its closeness. */
  Judgement judge(Search.Entered entered, Kind kind, Model.Advice advice, boolean learning) {
    int full = entered.pass().width();
    Way way = entered.pass().plan().way();
    int reordering = isRepeat ? 0 : newcomers(entered.beam()) + retreat(entered.beam());
    if (reordering > MAX_REORDERING || !entered.pass().isFirst()) {
      return new Judgement(Effort.full(full), null);
    }

    Kind near = kind.by(way).near(isRepeat ? Kind.REPEAT : Kind.REPEAT + 1 + reordering, full);
    int measured = advice.narrowedWidth(kind, near);
    int width = measured >= 0 ? measured : isRepeat ? 0 : full;

    if (reordering > 1 && way != Way.SCAN) {
      // The query may have moved to the edge of what is remembered, so it looks beyond that.
      width = Math.max(width, Math.min(reordering + 1, full / 4));
    }
    // A saving of less than half is not worth an answer that is no precedent for later ones.
    boolean isWorthIt =
        width == 0 || (way != Way.SCAN && width <= full / 2 && !(learning && isOutdone));
    return new Judgement(isWorthIt ? new Effort(width, seen) : Effort.full(full), near);
  }

  /**
   * How many of the best entry points the precedent did not rank near its top. Equal gaps can mean
   * noise that reorders nothing, or a move through the data; this tells them apart.
   */
  private int newcomers(Beam entered) {
    int top = Math.min(entry.ranked.length, 3 * LEADERS / 2);
    int newcomers = 0;
    for (int i = 0; i < Math.min(LEADERS, entered.size()); i++) {
      int known = 0;
      for (int j = 0; j < top; j++) {
        known |= Ranked.node(entry.ranked[j]) == entered.node(i) ? 1 : 0;
      }
      newcomers += 1 - known;
    }
    return newcomers;
  }

  /**
   * How far the best entry point has fallen back, in eighths of the precedent's whole spread. A
   * query that leaves a cluster sees it in the same order, but from farther away.
   */
  private int retreat(Beam entered) {
    float nearest = Ranked.distance(entry.ranked[0]);
    float behind = entered.size() == 0 ? 0 : entered.distance(0) - nearest;
    float spread =
        Ranked.distance(entry.ranked[Math.min(entry.ranked.length, Pass.poolSize(entry.k)) - 1])
            - nearest;
    return behind > 0 ? (int) Math.min(LEADERS, 8 * behind / spread) : 0;
  }

  /** What each narrower beam would have lost of the hits that a search at full width has found. */
  Losses losses(Found found, View view, int width) {
    int[] depths = found.depths().clone();
    for (int i = 0; i < depths.length; i++) {
      // A hit in a segment that the precedent has not seen is looked for at any width.
      depths[i] = seen[view.segmentOf(found.nodes()[i])] ? Math.min(depths[i], width) : 0;
    }
    return new Losses(width, depths, new int[0], depths.length);
  }
}
