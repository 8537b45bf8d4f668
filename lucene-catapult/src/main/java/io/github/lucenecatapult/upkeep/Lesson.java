package io.github.lucenecatapult.upkeep;

import io.github.lucenecatapult.effort.Losses;
import io.github.lucenecatapult.graph.Beam;
import io.github.lucenecatapult.link.LinkJob;
import io.github.lucenecatapult.link.NodeVectors;
import io.github.lucenecatapult.memory.LinkRows;
import io.github.lucenecatapult.memory.Member;
import io.github.lucenecatapult.memory.Memory;
import io.github.lucenecatapult.memory.Numbering;
import io.github.lucenecatapult.search.Scope;
import io.github.lucenecatapult.util.Ranked;
import io.github.lucenecatapult.view.View;
import java.io.IOException;
import org.apache.lucene.util.RamUsageEstimator;
import org.jspecify.annotations.Nullable;

/**
 * The edges that a wide walk has shown its graph to lack. A node that ranked high but was found
 * late has no edge from any better one. It gets one from the nearest of those, and one back, so
 * that a narrower walk finds it for any query that ends up there.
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

  /** From the beam of a search whose full width is this. Null if it shows nothing. */
  public static @Nullable Lesson of(Memory memory, Scope scope, Beam beam, int fullWidth) {
    View view = scope.view();
    boolean teaches = fullWidth >= MIN_WIDTH && view.hasEdges() && !scope.isFiltered();
    int[] leaders = new int[teaches ? Math.min(Integer.SIZE, beam.size()) : 0];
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
    if (memory.follows(numbering) && memory.isCarried() && memory.links.hasRoomForEdges()) {
      if (view.count() == 1 && memory.links.isEmpty()) {
        // A segment by itself has had no need of rows.
        new LinkJob(view, memory.links).start();
        memory.setSettled(numbering);
      }
      teach(new NodeVectors(view));
      evictor.settle(memory);
    }
    return false;
  }

  private void teach(NodeVectors vectors) throws IOException {
    int count = Integer.SIZE - Integer.numberOfLeadingZeros(late);
    float[][] read = new float[count][view.metric().dimension()];
    for (int place = 0; place < count; place++) {
      vectors.read(leaders[place], read[place]);
      long nearest = Long.MAX_VALUE;
      for (int i = 0; i < place && (late >>> place & 1) != 0; i++) {
        nearest = Math.min(nearest, Ranked.of(vectors.distance(read[place], read[i]), leaders[i]));
      }
      if (nearest != Long.MAX_VALUE) {
        addEdge(Ranked.node(nearest), leaders[place]);
        addEdge(leaders[place], Ranked.node(nearest));
      }
    }
  }

  private void addEdge(int from, int to) {
    Member member = view.member(view.segmentOf(from));
    LinkRows rows = memory.links.of(member);
    if (rows != null) {
      rows.startEdges().addFirst(from - member.base(), to);
    }
  }

  @Override
  public boolean hasClosedSegment() {
    return view.hasClosedSegment();
  }
}
