package io.github.lucenecatapult.search;

import static io.github.lucenecatapult.registry.Calibration.NO_BAND;

import io.github.lucenecatapult.filter.SegmentPlan;
import io.github.lucenecatapult.graph.Beam;
import io.github.lucenecatapult.registry.Calibration;
import io.github.lucenecatapult.registry.Neighborhood;
import io.github.lucenecatapult.registry.NeighborhoodTable;
import io.github.lucenecatapult.segments.Segments;
import org.jspecify.annotations.Nullable;

/**
 * Decides how much effort one query needs, given a <em>precedent</em>: an entry close to it that
 * was found at full effort, under the same filter. It gets what the {@link Calibration} has found
 * to be enough for such queries, and as much again as it takes to find vectors that the precedent
 * never saw.
 *
 * <p>A sample of the queries that could do with less is audited at full effort all the same, which
 * keeps the calibration honest and adds new precedents.
 */
final class EffortJudge {
  private static final int AUDIT_ONE_IN = 16;

  /** A cheap entry this much closer than any precedent shows a spot worth a full search. */
  private static final float GAP_WORTH_A_PRECEDENT = 0.04f;

  /** Unseen vectors call for the full width when they are one in this many. */
  private static final int UNSEEN_WEIGHT = 4;

  private final NeighborhoodTable table;
  private final Neighborhood.Request request;
  private final Scope scope;
  private final boolean scanning;
  private final boolean learns;
  private final int kind;
  private final float allowance;

  private @Nullable Neighborhood precedent;
  private boolean isRepeat;
  private float gap;
  private float closestGap;

  private int auditedBand = NO_BAND;

  EffortJudge(
      NeighborhoodTable table,
      Neighborhood.Request request,
      SegmentPlan.Kind plan,
      Scope scope,
      float allowance,
      boolean learns) {
    this.allowance = allowance;
    this.table = table;
    this.request = request;
    this.scope = scope;
    this.scanning = plan == SegmentPlan.Kind.SCAN;
    this.learns = learns;
    @SuppressWarnings("EnumOrdinal") // The enum promises its order.
    int planKind = plan.ordinal() * 2 + (request.filter() == 0 ? 0 : 1);
    this.kind = Calibration.kind(request.k(), request.width(), planKind);
  }

  /** Takes the query's own earlier entry, which needs no calibration. */
  void trust(Neighborhood repeated) {
    precedent = repeated;
    isRepeat = true;
  }

  /** Takes a precedent, its gap from the query, and that of the closest entry of any kind. */
  void consider(Neighborhood entry, float gap, float closestGap) {
    this.precedent = entry;
    this.gap = gap;
    this.closestGap = closestGap;
  }

  Effort effort(Beam entered) {
    int full = request.width();
    Neighborhood entry = precedent;
    if (entry == null) {
      return Effort.full(full);
    }
    if (learns) {
      table.touch(entry);
    }
    // An entry that was joined in a merge has its hits, but out of order and perhaps not all.
    int width =
        isRepeat
            ? Math.max(
                entry.answer == 0 ? request.k() / 2 : 0, widthToSee(entry.unseen, request.k()))
            : calibratedWidth(entered, entry);
    float newer = (request.clock() - entry.clock) / (float) scope.length();
    if (width >= full || (scanning && width > 0) || UNSEEN_WEIGHT * newer >= 1) {
      return Effort.full(full);
    }
    auditedBand = NO_BAND;
    return new Effort(width, entry.clock, widthToSee(newer, request.k()), false);
  }

  private int calibratedWidth(Beam entered, Neighborhood entry) {
    int full = request.width();
    Calibration calibration = table.calibration(kind);
    int reordering = Reordering.of(entered, entry);
    auditedBand = Calibration.band(gap, reordering);
    if (calibration == null || auditedBand == NO_BAND) {
      return full;
    }
    int width =
        Math.max(
            calibration.leastWidth(auditedBand, full, allowance),
            widthToSee(entry.unseen, request.k() / 2));
    if (reordering > 1 && !scanning) {
      // The query may have moved to the edge of what is remembered, so it looks beyond that.
      width = Math.max(width, Math.min(reordering + 1, full / 4));
    }
    boolean audit =
        calibration.needsEvidence(auditedBand)
            || (request.hash() >>> 8) % AUDIT_ONE_IN == 0
            || (width > 0 && gap - closestGap >= GAP_WORTH_A_PRECEDENT);
    return learns && audit ? full : width;
  }

  /** The width that finds the vectors that an entry never saw, which are this share of all. */
  private int widthToSee(float share, int least) {
    int proportional = (int) (request.width() * Math.min(1, UNSEEN_WEIGHT * share));
    return share > 0 ? Math.max(Math.max(1, least), proportional) : 0;
  }

  /** Books how the search turned out. */
  void review(HitList hits, boolean cheap, boolean usedCatapults) {
    int atOnce = 0;
    for (int i = 0; i < hits.size; i++) {
      if (auditedBand != NO_BAND && isNewerThanPrecedent(hits.nodes[i])) {
        // It would have been looked for at any effort.
        hits.depths[i] = 0;
      }
      atOnce += hits.depths[i] == 0 ? 1 : 0;
    }
    // While effort cannot be reduced yet, finding most hits at once shows that it will be.
    boolean promising = auditedBand != NO_BAND && 4 * atOnce > 3 * hits.size;
    table.backoff().lookedUp(usedCatapults && (cheap || promising));

    if (!cheap && auditedBand != NO_BAND && hits.size > 0) {
      table
          .calibrate(kind)
          .observe(auditedBand, request.width(), allowance, hits.depths, hits.size);
    }
  }

  private boolean isNewerThanPrecedent(int node) {
    Segments segments = scope.segments;
    return precedent != null && segments.isNewerThan(segments.segmentOf(node), precedent.clock);
  }
}
