package io.github.lucenecatapult.search;

import io.github.lucenecatapult.filter.Plan;
import io.github.lucenecatapult.graph.Beam;
import io.github.lucenecatapult.registry.FieldMemory;
import io.github.lucenecatapult.registry.Signature;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The paper's Algorithm 2: start from the bucket's catapults, and add the best hit to it. */
final class BestHitCatapults implements Catapults {
  private final FieldMemory memory;
  private final PreparedQuery query;
  private final Hits hits;
  private @Nullable Signature signature;
  private boolean used;

  BestHitCatapults(FieldMemory memory, PreparedQuery query, Hits hits) {
    this.memory = memory;
    this.query = query;
    this.hits = hits;
  }

  @Override
  public void launch(Plan.Kind plan, OrdinalList entryPoints) throws IOException {
    if (plan != Plan.Kind.SCAN) {
      signature = query.signature();
      for (int ordinal : memory.bestHits(signature, hits.matches.fingerprint())) {
        if (ordinal < hits.matches.length() && hits.matches.get(ordinal)) {
          entryPoints.add(ordinal);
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
  public void learn(@Nullable Beam beam, boolean thorough) throws IOException {
    HitList list = hits.list;
    if (signature != null && list.size > 0) {
      int best = 0;
      for (int i = 1; i < list.size; i++) {
        best = list.scores[i] > list.scores[best] ? i : best;
      }
      memory.learnBestHit(signature, hits.matches.fingerprint(), list.ordinals[best]);
    }
  }
}
