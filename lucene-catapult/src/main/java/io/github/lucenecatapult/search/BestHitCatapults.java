package io.github.lucenecatapult.search;

import io.github.lucenecatapult.filter.SegmentPlan;
import io.github.lucenecatapult.registry.Signature;
import io.github.lucenecatapult.segments.PreparedQuery;
import org.jspecify.annotations.Nullable;

/** The paper's Algorithm 2: start from the bucket's catapults, and add the best hit to it. */
final class BestHitCatapults implements Catapults {
  private final Memory memory;
  private final PreparedQuery query;
  private final Hits hits;
  private @Nullable Signature signature;
  private boolean used;

  BestHitCatapults(Memory memory, PreparedQuery query, Hits hits) {
    this.memory = memory;
    this.query = query;
    this.hits = hits;
  }

  @Override
  public void launch(SegmentPlan.Kind plan, NodeList entryPoints) {
    if (plan != SegmentPlan.Kind.SCAN) {
      signature = query.signature(memory.centre());
      for (int node : memory.tables().bestHits(signature, memory.filter())) {
        if (hits.scope.get(node)) {
          entryPoints.add(node);
          used = true;
        }
      }
    }
  }

  @Override
  public boolean wereUsed() {
    return used;
  }

  @Override
  public void learn(Traversal.Outcome outcome) {
    HitList kept = hits.kept();
    if (memory.learns() && signature != null && kept.size > 0) {
      memory.tables().learnBestHit(signature, memory.filter(), kept.nodes[0]);
    }
  }
}
