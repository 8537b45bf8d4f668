package io.github.lucenecatapult.link;

import io.github.lucenecatapult.graph.Distances;
import io.github.lucenecatapult.memory.LinkRows;
import io.github.lucenecatapult.memory.Numbering;
import io.github.lucenecatapult.view.View;
import java.io.IOException;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which links a row keeps, one link at a time. As in Vamana's prune, a link is
 * <em>occluded</em>, and needless, if a shorter one ends much nearer to its end than the row's node
 * is. Otherwise a full row gives up its longest link.
 *
 * <p>The link back from a node's first link, its <em>anchor</em>, always stays: in a segment
 * without a graph it may be the only way to the node.
 */
final class LinkPrune {
  private static final float ALPHA = 1.2f;

  private static final int MAX_BETTER_ANCHORS = 3;

  private final View view;
  private final @Nullable LinkRows[] rows;
  private final int[] row = new int[LinkRows.WIDTH];
  private final float[] between = new float[LinkRows.WIDTH];

  /** From the node that is being linked to itself. Distances above it are squared lengths. */
  float least;

  /** Takes the rows that may be changed, by segment. */
  LinkPrune(View view, @Nullable LinkRows[] rows) {
    this.view = view;
    this.rows = rows;
  }

  /** Whether a link of this length is occluded by one whose end is so far from its own. */
  boolean occludes(float between, float length) {
    // Under inner product a long vector is nearer to all than they are to themselves.
    return between >= least && ALPHA * (between - least) < length - least;
  }

  /**
   * Adds a link unless the row has better ones, and tells whether the row now has it.
   *
   * @param toEnd the distances to the link's end; null if it is known not to be occluded
   * @param isAnchor whether to add it if the row can make room at all
   */
  boolean add(int from, int to, float length, @Nullable Distances toEnd, boolean isAnchor)
      throws IOException {
    int segment = view.segmentOf(from);
    int ordinal = from - view.base(segment);
    LinkRows links = Objects.requireNonNull(rows[segment]);
    int count = links.read(ordinal, row, 0);
    Arrays.fill(between, Float.POSITIVE_INFINITY);
    if (toEnd != null) {
      toEnd.score(row, count, between);
    }
    if (isAnchor && isFullOfAnchors(links, ordinal, from, count, length)) {
      return false;
    }
    int place = count;
    for (int i = 0; i < count; i++) {
      float other = links.length(ordinal, i);
      if (row[i] == to) {
        return true;
      } else if (other <= length && !isAnchor && occludes(between[i], length)) {
        return false;
      } else if (other > length && occludes(between[i], other) && mayGo(from, i)) {
        place = i;
      }
    }
    if (place == row.length) {
      place = longest(links, ordinal, from, length, isAnchor);
    }
    if (place >= 0) {
      links.set(ordinal, place, to, length);
    }
    return place >= 0;
  }

  /** Under inner product all nodes would anchor at the few longest, and leave those no links. */
  private boolean isFullOfAnchors(LinkRows links, int ordinal, int from, int count, float length) {
    IntStream shorter = IntStream.range(0, count).filter(i -> links.length(ordinal, i) <= length);
    return shorter.filter(i -> !mayGo(from, i)).count() >= MAX_BETTER_ANCHORS;
  }

  /** The place of the link that a full row gives up for one of this length, or -1 for none. */
  private int longest(LinkRows links, int ordinal, int from, float length, boolean isAnchor) {
    float longest = isAnchor ? Float.NEGATIVE_INFINITY : length;
    int place = -1;
    for (int i = 0; i < row.length; i++) {
      if (links.length(ordinal, i) > longest && mayGo(from, i)) {
        longest = links.length(ordinal, i);
        place = i;
      }
    }
    return place;
  }

  /** Whether the link at a place in the row is neither its first nor an anchor. */
  private boolean mayGo(int from, int place) {
    int segment = view.segmentOf(row[place]);
    LinkRows links = segment == Numbering.NONE ? null : rows[segment];
    return place > 0 && (links == null || links.first(row[place] - view.base(segment)) != from);
  }
}
