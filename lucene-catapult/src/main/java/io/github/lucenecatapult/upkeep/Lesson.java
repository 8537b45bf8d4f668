package io.github.lucenecatapult.upkeep;

import io.github.lucenecatapult.effort.Losses;
import io.github.lucenecatapult.graph.Beam;
import io.github.lucenecatapult.link.EdgeTeacher;
import io.github.lucenecatapult.link.LinkJob;
import io.github.lucenecatapult.memory.Memory;
import io.github.lucenecatapult.memory.Numbering;
import io.github.lucenecatapult.view.View;
import java.io.IOException;
import org.apache.lucene.util.RamUsageEstimator;
import org.jspecify.annotations.Nullable;

/**
 * What a wide walk has shown of the edges that its graph lacks.
 *
 * @param leaders its nearest nodes, in order
 * @param late a bit for each of those that it found late
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Lesson(Memory memory, View view, int[] leaders, int late) implements Task {
  /** A node is late if it was found beyond this width. */
  private static final int LATE = 48;

  /** Edges cost every step a lookup and some distances. Narrower beams than this lose by them. */
  private static final int MIN_WIDTH = 2 * LATE;

  /**
   * From the beam of a search without a filter, whose full width is this. Null if there is none.
   */
  public static @Nullable Lesson of(Memory memory, View view, Beam beam, int fullWidth) {
    int[] leaders =
        new int
            [fullWidth < MIN_WIDTH || !view.hasEdges() ? 0 : Math.min(Integer.SIZE, beam.size())];
    int late = 0;
    for (int place = 0; place < leaders.length; place++) {
      leaders[place] = beam.node(place);
      late |= beam.depth(place) > LATE && beam.depth(place) != Losses.DEEP ? 1 << place : 0;
    }
    return late >>> 1 == 0 ? null : new Lesson(memory, view, leaders, late);
  }

  @Override
  public long bytes() {
    return RamUsageEstimator.sizeOf(leaders) + 64;
  }

  @Override
  public boolean step(Evictor evictor) throws IOException {
    Numbering numbering = view.numbering();
    if (memory.follows(numbering)
        && memory.isCarried()
        && memory.links.hasRoomForEdges()
        && !hasClosedSegment()) {
      if (view.count() == 1 && memory.links.isEmpty()) {
        // A segment by itself has had no need of rows.
        new LinkJob(view, memory.links).start();
        memory.setSettled(numbering);
      }
      new EdgeTeacher(view, memory.links).teach(leaders, late);
      evictor.settle(memory);
    }
    return false;
  }

  @Override
  public boolean hasClosedSegment() {
    return view.hasClosedSegment();
  }
}
