package io.github.lucenecatapult.upkeep;

import io.github.lucenecatapult.effort.Kind;
import io.github.lucenecatapult.effort.LossTable;
import io.github.lucenecatapult.effort.Losses;
import io.github.lucenecatapult.memory.Memory;
import org.apache.lucene.util.RamUsageEstimator;
import org.jspecify.annotations.Nullable;

/**
 * What a search has shown for free.
 *
 * @param width of its beam
 * @param lateness how late it found its hits
 * @param score that of its last hit
 * @param losses for a search at full width that was close to an earlier one, what each narrower
 *     beam would have lost; the kind is then its closeness
 */
public record Observation(
    Memory memory, Kind kind, int width, float lateness, float score, @Nullable Losses losses)
    implements Task {
  private static final long SHALLOW_BYTES = 128;

  @Override
  public long bytes() {
    return SHALLOW_BYTES + (losses == null ? 0 : RamUsageEstimator.sizeOf(losses.found()));
  }

  @Override
  public boolean step(Evictor evictor) {
    LossTable table = memory.model.table(kind, width);
    if (table != null) {
      table.searched(width, lateness, score);
      if (losses != null) {
        table.audited(losses, 0);
      } else if (!Float.isNaN(table.loss())) {
        memory.counters.expect(1 - table.loss(), kind.goal().target());
      }
      memory.model.publish(kind);
    }
    return false;
  }
}
