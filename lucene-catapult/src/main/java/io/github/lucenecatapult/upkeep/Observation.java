package io.github.lucenecatapult.upkeep;

import io.github.lucenecatapult.effort.Kind;
import io.github.lucenecatapult.effort.LossTable;
import io.github.lucenecatapult.effort.Losses;
import io.github.lucenecatapult.memory.Memory;
import io.github.lucenecatapult.search.Found;
import org.jspecify.annotations.Nullable;

/**
 * The hits of a search at some width, and what they show for free.
 *
 * @param losses what each narrower beam would have lost, if the kind is a closeness
 */
public record Observation(Memory memory, Kind kind, int width, Found found, @Nullable Losses losses)
    implements Task {
  @Override
  public long bytes() {
    return found.bytes();
  }

  @Override
  public boolean step(Evictor evictor) {
    LossTable table = memory.model.table(kind, width);
    if (table != null) {
      table.searched(width, found.lateness(width), found.floor());
      if (losses != null) {
        table.audited(losses);
      } else if (!Float.isNaN(table.loss())) {
        memory.counters.expect(1 - table.loss(), kind.goal().target());
      }
      memory.model.publish(kind);
    }
    return false;
  }
}
