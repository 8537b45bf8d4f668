package io.github.lucenecatapult.search;

import io.github.lucenecatapult.filter.SegmentPlan;
import io.github.lucenecatapult.graph.Beam;
import io.github.lucenecatapult.registry.Nearby;
import io.github.lucenecatapult.registry.Neighborhood;
import io.github.lucenecatapult.registry.NeighborhoodTable;
import io.github.lucenecatapult.registry.Signature;
import io.github.lucenecatapult.segments.PreparedQuery;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Starts from the neighborhoods of the closest earlier queries, and remembers this one's. An exact
 * repeat is answered by rescoring its earlier hits. How much effort the others need is left to an
 * {@link EffortJudge}.
 */
final class NeighborhoodCatapults implements Catapults {
  private final Memory memory;
  private final @Nullable NeighborhoodTable table;
  private final PreparedQuery query;
  private final Hits hits;
  private final Scratch scratch;
  private final Neighborhood.Request request;
  private final Width width;

  /** The entry of this very query, if it searched as widely. */
  private final @Nullable Neighborhood repeated;

  /** Null unless the registry was looked up. */
  private @Nullable EffortJudge judge;

  private @Nullable Signature signature;
  private boolean used;

  NeighborhoodCatapults(
      Memory memory, PreparedQuery query, Hits hits, Width width, Scratch scratch) {
    this.width = width;
    this.memory = memory;
    this.table = memory.tables().neighborhoods();
    this.query = query;
    this.hits = hits;
    this.scratch = scratch;
    this.request =
        new Neighborhood.Request(
            query.hash(), memory.filter(), hits.k(), width.value(), memory.clock());
    this.repeated = table == null ? null : table.find(request.hash(), request.filter());
  }

  @Override
  public boolean replay() throws IOException {
    Neighborhood entry = repeated;
    if (table == null
        || entry == null
        || entry.width < width.replayable()
        || entry.clock < request.clock()) {
      return false;
    }
    used = Answers.replay(entry, hits);
    if (used && memory.learns()) {
      table.touch(entry);
      table.backoff().replayed();
    }
    return used;
  }

  @Override
  public void launch(SegmentPlan.Kind plan, NodeList entryPoints) {
    if (table == null || (repeated == null && !table.backoff().shouldLookUp(request.hash()))) {
      return;
    }
    judge = new EffortJudge(table, request, plan, hits.scope, width.allowance(), memory.learns());
    int before = entryPoints.size;
    if (repeated != null && lacksOnlyNewVectors(repeated) && addEligible(repeated, entryPoints)) {
      signature = repeated;
      judge.trust(repeated);
    } else {
      signature = query.signature(memory.centre());
      addNearby(table, signature, judge, entryPoints);
    }
    used = entryPoints.size > before;
  }

  /** Whether the entry would have been replayed, had the index not been merged or added to. */
  private boolean lacksOnlyNewVectors(Neighborhood entry) {
    return entry.width >= width.replayable()
        && entry.k >= request.k()
        && (entry.answer == 0 || entry.clock < request.clock());
  }

  private void addNearby(
      NeighborhoodTable table, Signature signature, EffortJudge judge, NodeList entryPoints) {
    Nearby nearby = scratch.nearby;
    nearby.reset(request.k(), request.width());
    table.probe(signature, request.filter(), nearby);
    if (repeated != null) {
      nearby.offer(repeated, 0);
    }
    Neighborhood precedent = nearby.precedent();
    if (precedent != null && addEligible(precedent, entryPoints)) {
      judge.consider(precedent, nearby.precedentGap(), nearby.gap(0));
    }
    for (int i = 0; i < nearby.size(); i++) {
      if (nearby.entry(i) != precedent) {
        addEligible(nearby.entry(i), entryPoints);
      }
    }
  }

  /**
   * Adds the entry's matching nodes, and tells whether most of them are still accepted. Deleted
   * ones are added too, so that the next entry names them for the readers that still see them.
   */
  private boolean addEligible(Neighborhood entry, NodeList entryPoints) {
    int count =
        Math.min(entry.ordinals.length, entry.hidden + 2 * SearchOptions.poolSize(request.k()));
    int accepted = 0;
    for (int i = 0; i < count; i++) {
      int node = entry.ordinals[i];
      boolean isAccepted = hits.scope.get(node);
      if (isAccepted || hits.scope.matches(node)) {
        entryPoints.add(node);
      }
      accepted += isAccepted ? 1 : 0;
    }
    return accepted >= request.k() && 3 * accepted >= 2 * (count - entry.hidden);
  }

  @Override
  public Effort effort(Beam entered, int full) {
    return judge == null ? Effort.full(full) : judge.effort(entered);
  }

  @Override
  public boolean wereUsed() {
    return used;
  }

  @Override
  public void review(Effort effort) {
    if (judge != null && memory.learns()) {
      judge.review(hits.kept(), !effort.isFull(), used);
    }
  }

  @Override
  public void learn(Traversal.Outcome outcome) {
    if (!memory.learns()) {
      return;
    }
    HitList kept = hits.kept();
    boolean cheap = !outcome.effort().isFull();
    boolean wanted =
        table == null || repeated != null || table.backoff().shouldLearn(request.hash());
    Neighborhood.Result result = wanted ? Answers.record(hits, kept, outcome, scratch) : null;
    if (result != null) {
      Signature own = signature == null ? query.signature(memory.centre()) : signature;
      memory.tables().learn(new Neighborhood(own, request, result, cheap, 0));
    }
  }
}
