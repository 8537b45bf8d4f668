package io.github.lucenecatapult.link;

import io.github.lucenecatapult.memory.LinkRows;
import io.github.lucenecatapult.memory.Links;
import io.github.lucenecatapult.memory.Member;
import io.github.lucenecatapult.view.View;
import java.io.IOException;

/**
 * Learns edges from a wide walk. A node that ranked high but was found late has no edge from any
 * better one. It gets one from the nearest of those, and one back, so that a narrower walk finds it
 * for any query that ends up there.
 */
public final class EdgeTeacher {
  private final View view;
  private final Links links;
  private final NodeVectors vectors;

  public EdgeTeacher(View view, Links links) {
    this.view = view;
    this.links = links;
    this.vectors = new NodeVectors(view);
  }

  /** Takes the walk's nearest nodes in order, and a bit for each place that was found late. */
  public void teach(int[] leaders, int late) throws IOException {
    float[][] read =
        new float[Integer.SIZE - Integer.numberOfLeadingZeros(late)][view.metric().dimension()];
    for (int place = 0; place < read.length; place++) {
      vectors.read(leaders[place], read[place]);
      if (place > 0 && (late >>> place & 1) != 0) {
        int source = leaders[nearestBetter(read, place)];
        add(source, leaders[place]);
        add(leaders[place], source);
      }
    }
  }

  private int nearestBetter(float[][] read, int place) {
    int nearest = 0;
    float least = Float.POSITIVE_INFINITY;
    for (int better = 0; better < place; better++) {
      float distance = vectors.distance(read[place], read[better]);
      if (distance < least) {
        least = distance;
        nearest = better;
      }
    }
    return nearest;
  }

  private void add(int from, int to) {
    Member member = view.member(view.segmentOf(from));
    LinkRows rows = links.of(member);
    if (rows != null) {
      rows.startEdges().addFirst(from - member.base(), to);
    }
  }
}
