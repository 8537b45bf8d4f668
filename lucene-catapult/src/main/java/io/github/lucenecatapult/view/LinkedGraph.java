package io.github.lucenecatapult.view;

import io.github.lucenecatapult.graph.Graph;
import io.github.lucenecatapult.memory.LinkRows;
import io.github.lucenecatapult.memory.Numbering;
import java.io.IOException;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Graphs of segments as one graph of nodes, for one thread. A node's neighbors are its links, its
 * learned edges, and its row in its own segment's graph.
 */
public final class LinkedGraph implements Graph {
  private final View view;
  private final @Nullable LinkRows[] rows;
  private final @Nullable LinkRows[] edges;
  private final @Nullable Graph[] cursors;

  /** By segment plus one, so that {@link Numbering#NONE} has a place: 1 if edges may lead there. */
  private final int[] open;

  private final int[] one = new int[1];
  private final int[] own;
  private int medoid;
  private int size;
  private int segmentCount;
  private boolean hasEdges;
  private boolean hasNearDuplicates;

  @SuppressWarnings("UnusedVariable") // See Prefetcher.touch.
  private int touched;

  /**
   * Joins the segments that have rows or a cursor. Walks start in the largest, but last of all in
   * the one that is being linked.
   */
  private LinkedGraph(
      View view, @Nullable LinkRows[] rows, @Nullable Graph[] cursors, int unfinished) {
    this.view = view;
    this.rows = rows;
    this.cursors = cursors;
    this.edges = new LinkRows[rows.length];
    this.open = new int[rows.length + 1];
    int degree = 0;
    for (int segment = 0, best = -1; segment < rows.length; segment++) {
      LinkRows links = rows[segment];
      if (links == null && cursors[segment] == null) {
        continue;
      }
      Graph graph = cursors[segment] != null ? cursors[segment] : view.segment(segment).graph();
      edges[segment] = links != null && view.hasEdges() ? links.edges() : null;
      hasEdges |= edges[segment] != null;
      hasNearDuplicates |= graph != null && graph.hasNearDuplicates();
      degree = Math.max(degree, graph == null ? 0 : graph.maxDegree());
      open[segment + 1] = 1;
      segmentCount++;
      size += view.segment(segment).size();
      int worth = segment == unfinished ? 0 : view.segment(segment).size();
      if (worth > best) {
        best = worth;
        medoid = view.base(segment) + (graph == null ? 0 : graph.medoid());
      }
    }
    this.own = new int[degree];
  }

  /** Of the segments that have rows, which may be none. One may be unfinished; -1 if none is. */
  public static LinkedGraph of(View view, @Nullable LinkRows[] rows, int unfinished) {
    return new LinkedGraph(view, rows, new Graph[rows.length], unfinished);
  }

  /** A graph of one segment's ordinals, seen as a graph of nodes. */
  public static Graph of(View view, int segment, Graph graph) {
    @Nullable Graph[] cursors = new Graph[view.count()];
    cursors[segment] = graph;
    return view.isPlain() ? graph : new LinkedGraph(view, new LinkRows[view.count()], cursors, -1);
  }

  /** The number of nodes. */
  public int size() {
    return size;
  }

  /** The degree of the segments' own graphs. */
  public int ownDegree() {
    return own.length;
  }

  public boolean hasSegment(int segment) {
    return rows[segment] != null || cursors[segment] != null;
  }

  /** Whether it is more than one segment's own graph. */
  public boolean hasLinks() {
    return segmentCount > 1 || hasEdges;
  }

  /** From now on, leads only into some of its segments. Returns the number of their nodes. */
  public int keepOnly(IntPredicate segments) {
    int kept = 0;
    for (int segment = 0; segment < rows.length; segment++) {
      open[segment + 1] = hasSegment(segment) && segments.test(segment) ? 1 : 0;
      kept += open[segment + 1] * view.segment(segment).size();
    }
    return kept;
  }

  @Override
  public int maxDegree() {
    return own.length + (hasEdges ? 2 : 1) * LinkRows.WIDTH;
  }

  @Override
  public int medoid() {
    return medoid;
  }

  @Override
  public boolean contains(int node) throws IOException {
    int segment = view.segmentOf(node);
    Graph graph = segment == Numbering.NONE ? null : cursors[segment];
    return segment != Numbering.NONE
        && (graph == null ? rows[segment] != null : graph.contains(node - view.base(segment)));
  }

  @Override
  public int neighbors(int node, int[] out) throws IOException {
    int segment = view.segmentOf(node);
    int base = view.base(segment);
    LinkRows links = rows[segment];
    LinkRows learned = edges[segment];
    int end = links == null ? 0 : links.read(node - base, out, 0);
    end = learned == null ? end : learned.read(node - base, out, end);
    int count = 0;
    for (int i = 0; i < end; i++) {
      // A link may lead to a segment that this reader lacks, or that is not ready.
      out[count] = out[i];
      count += open[view.segmentOf(out[i]) + 1];
    }
    Graph graph = cursor(segment);
    int degree = graph == null ? 0 : graph.neighbors(node - base, own);
    for (int i = 0; i < degree; i++) {
      out[count++] = base + own[i];
    }
    return count;
  }

  @Override
  public void prefetch(int[] nodes, int count) {
    for (int i = 0; i < count; i++) {
      int segment = view.segmentOf(nodes[i]);
      one[0] = nodes[i] - view.base(segment);
      LinkRows links = rows[segment];
      LinkRows learned = edges[segment];
      touched +=
          (links == null ? 0 : links.first(one[0])) + (learned == null ? 0 : learned.first(one[0]));
      Graph graph = cursor(segment);
      if (graph != null) {
        graph.prefetch(one, 1);
      }
    }
  }

  @Override
  public boolean hasNearDuplicates() {
    return hasNearDuplicates;
  }

  @Override
  public boolean isNearDuplicate(int node) throws IOException {
    int segment = view.segmentOf(node);
    Graph graph = cursor(segment);
    return graph != null && graph.isNearDuplicate(node - view.base(segment));
  }

  /** A segment's own graph, unless it has none or is closed to the walk. */
  private @Nullable Graph cursor(int segment) {
    if (open[segment + 1] == 0) {
      return null;
    } else if (cursors[segment] == null) {
      Graph shared = view.segment(segment).graph();
      cursors[segment] = shared == null ? null : shared.cursor();
    }
    return cursors[segment];
  }
}
