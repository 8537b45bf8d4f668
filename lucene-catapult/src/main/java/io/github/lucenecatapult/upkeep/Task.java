package io.github.lucenecatapult.upkeep;

import io.github.lucenecatapult.memory.Memory;
import java.io.IOException;

/** A piece of the maintainer's work, done in short steps under its lock. */
public interface Task {
  Memory memory();

  /** What it keeps on the heap while it waits, which its memory is charged for. */
  default long bytes() {
    return 0;
  }

  /** Tells whether there is more to do. */
  boolean step(Evictor evictor) throws IOException;

  /** Whether a segment that it reads has been closed. It is then given up, which is no fault. */
  default boolean hasClosedSegment() {
    return false;
  }

  /** Is told once that no step will follow, and whether that is because of a fault. */
  default void end(boolean failed) {}
}
