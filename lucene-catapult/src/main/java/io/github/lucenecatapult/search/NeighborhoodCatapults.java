package io.github.lucenecatapult.search;

import static io.github.lucenecatapult.registry.Calibration.NO_BAND;

import io.github.lucenecatapult.filter.Matches;
import io.github.lucenecatapult.filter.Plan;
import io.github.lucenecatapult.graph.Beam;
import io.github.lucenecatapult.registry.Calibration;
import io.github.lucenecatapult.registry.FieldMemory;
import io.github.lucenecatapult.registry.Nearby;
import io.github.lucenecatapult.registry.Neighborhood;
import io.github.lucenecatapult.registry.NeighborhoodTable;
import io.github.lucenecatapult.registry.Signature;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Starts from the neighborhoods of the closest earlier queries, at the effort that the {@link
 * Calibration} has found to be enough. An exact repeat is answered by rescoring its earlier hits.
 *
 * <p>Only an entry that was found at full effort, under the same filter, is ground for less. A
 * sample of the queries that could do with less is audited at full effort all the same, which keeps
 * the calibration honest and adds new ground.
 */
final class NeighborhoodCatapults implements Catapults {
  private static final int AUDIT_ONE_IN = 16;

  /** A cheap entry this much closer than any ground shows a spot worth a full search. */
  private static final float GAP_WORTH_NEW_GROUND = 0.04f;

  /** Unseen vectors call for the full width when they are one in this many. */
  private static final int UNSEEN_WEIGHT = 4;

  private final FieldMemory memory;
  private final @Nullable NeighborhoodTable table;
  private final PreparedQuery query;
  private final Hits hits;
  private final Scratch scratch;
  private final Neighborhood.Request request;
  private final boolean learning;
  private final @Nullable Neighborhood repeated;
  private @Nullable Signature signature;
  private @Nullable Neighborhood ground;
  private boolean scanning;
  private int kind;
  private float expectedLoss;
  private int auditedBand = NO_BAND;
  private boolean lookedUp;
  private boolean used;

  NeighborhoodCatapults(
      FieldMemory memory, PreparedQuery query, Hits hits, SearchOptions options, Scratch scratch)
      throws IOException {
    this.memory = memory;
    this.table = memory.neighborhoods();
    this.query = query;
    this.hits = hits;
    this.scratch = scratch;
    this.learning = options.learning();
    this.request =
        new Neighborhood.Request(
            query.hash(),
            hits.matches.fingerprint(),
            hits.k(),
            options.width(hits.k(), hits.matches.isFiltered()));
    this.repeated = table == null ? null : table.find(request.hash(), request.filter());
  }

  @Override
  public boolean replay() throws IOException {
    Neighborhood entry = repeated;
    if (table == null || entry == null || entry.width < request.width()) {
      return false;
    }
    used = Answers.replay(entry, hits);
    if (used && learning) {
      table.touch(entry);
      table.backoff().replayed();
    }
    return used;
  }

  @Override
  public void launch(Plan.Kind plan, OrdinalList entryPoints) {
    if (table == null || (repeated == null && !table.backoff().shouldLookUp(request.hash()))) {
      return;
    }
    lookedUp = true;
    scanning = plan == Plan.Kind.SCAN;
    @SuppressWarnings("EnumOrdinal") // Plan.Kind promises its order.
    int planKind = plan.ordinal() * 2 + (request.filter() == 0 ? 0 : 1);
    kind = Calibration.kind(request.k(), request.width(), planKind);
    signature = query.signature();
    Nearby nearby = scratch.nearby;
    nearby.reset(request.k(), request.width());
    table.probe(signature, request.filter(), nearby);
    if (repeated != null) {
      nearby.offer(repeated, 0);
    }
    int before = entryPoints.size;
    Neighborhood closest = nearby.ground();
    ground = closest != null && addEligible(closest, entryPoints) ? closest : null;
    for (int i = 0; i < nearby.size(); i++) {
      if (nearby.entry(i) != closest) {
        addEligible(nearby.entry(i), entryPoints);
      }
    }
    used = entryPoints.size > before;
  }

  @Override
  public int effort(Beam entered, int width) {
    if (table == null || ground == null) {
      return width;
    }
    if (repeated != null && repeated.answer == 0 && repeated.width >= width) {
      // Carried over a merge: its hits are here, but out of order and perhaps not all.
      return Math.min(width, Math.max(request.k() / 2, effortToSee(repeated, width, request.k())));
    }
    if (learning) {
      table.touch(ground);
    }
    Calibration calibration = table.calibration(kind);
    int upset = Upset.of(entered, ground);
    int band = Calibration.band(scratch.nearby.groundGap(), upset);
    auditedBand = band;
    if (calibration == null || band == NO_BAND) {
      return width;
    }
    Calibration.Effort least = calibration.effort(band, width);
    int effort = Math.max(least.width(), effortToSee(ground, width, request.k() / 2));
    if (upset > 1 && !scanning) {
      // The query may have moved to the edge of what is remembered, so it looks beyond that.
      effort = Math.max(effort, Math.min(upset + 1, width / 4));
    }
    if (effort >= width
        || (scanning && effort > 0)
        || (learning && (calibration.needsEvidence(band) || isDue(effort)))) {
      return width;
    }
    auditedBand = NO_BAND;
    expectedLoss = least.loss();
    return effort;
  }

  private boolean isDue(int effort) {
    Nearby nearby = scratch.nearby;
    return (request.hash() >>> 8) % AUDIT_ONE_IN == 0
        || (effort > 0 && nearby.groundGap() - nearby.gap(0) >= GAP_WORTH_NEW_GROUND);
  }

  /** The effort that finds the vectors merged in since the entry was learned. */
  private static int effortToSee(Neighborhood entry, int width, int least) {
    return entry.unseen > 0
        ? Math.max(Math.max(1, least), (int) (width * Math.min(1, UNSEEN_WEIGHT * entry.unseen)))
        : 0;
  }

  /** Adds the entry's live, matching ordinals, and tells whether most of them still are. */
  private boolean addEligible(Neighborhood entry, OrdinalList entryPoints) {
    Matches matches = hits.matches;
    int before = entryPoints.size;
    int count =
        Math.min(entry.ordinals.length, entry.hidden + 2 * SearchOptions.poolSize(request.k()));
    for (int i = 0; i < count; i++) {
      int ordinal = entry.ordinals[i];
      if (ordinal < matches.length() && matches.get(ordinal)) {
        entryPoints.add(ordinal);
      }
    }
    int eligible = entryPoints.size - before;
    return eligible >= request.k() && 3 * eligible >= 2 * (count - entry.hidden);
  }

  @Override
  public boolean wereUsed() {
    return used;
  }

  @Override
  public void learn(@Nullable Beam beam, boolean thorough) {
    HitList list = hits.list;
    list.retain(hits.floor());
    if (table != null && lookedUp) {
      // While effort cannot be reduced yet, finding most hits at once shows that it will be.
      boolean promising = auditedBand != NO_BAND && shareFoundAtOnce(list) > 0.75;
      table.backoff().lookedUp(used && (!thorough || promising));
      calibrate(table, list, thorough);
    }
    boolean wanted =
        table == null || repeated != null || table.backoff().shouldLearn(request.hash());
    Neighborhood.Result result = wanted ? Answers.record(hits, beam, scratch) : null;
    if (result != null) {
      Signature own = signature == null ? query.signature() : signature;
      memory.learn(new Neighborhood(own, request, result, !thorough, 0));
    }
  }

  private void calibrate(NeighborhoodTable table, HitList list, boolean thorough) {
    Calibration calibration =
        auditedBand == NO_BAND ? table.calibration(kind) : table.calibrate(kind);
    if (calibration == null || list.size == 0) {
      return;
    }
    calibration.spend(request.width(), thorough ? 0 : expectedLoss);
    if (thorough && auditedBand != NO_BAND) {
      calibration.observe(auditedBand, request.width(), list.depths, list.size);
    } else if (thorough) {
      calibration.observeCold(request.width(), list.depths, list.size);
    }
  }

  private static float shareFoundAtOnce(HitList list) {
    int found = 0;
    for (int i = 0; i < list.size; i++) {
      found += list.depths[i] == 0 ? 1 : 0;
    }
    return found / (float) Math.max(1, list.size);
  }
}
