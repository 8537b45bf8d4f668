package io.github.lucenecatapult.view;

import io.github.lucenecatapult.graph.Graph;
import io.github.lucenecatapult.memory.LinkRows;
import io.github.lucenecatapult.memory.Numbering;
import java.io.IOException;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The graphs of several segments and the links between them, as one graph for one thread. A node's
 * neighbors are its links, its learned edges, and its row in its own segment's graph.
 */
public final class LinkedGraph implements Graph {
  private final View view;
  private final @Nullable LinkRows[] rows;
  private final @Nullable Graph[] cursors;

  /** By segment plus one, so that {@link Numbering#NONE} has a place: 1 if edges may lead there. */
  private final int[] open;

  private final int[] own;
  private final int[] one = new int[1];
  private final int medoid;
  private final int size;
  private final int segmentCount;
  private final boolean hasEdges;
  private final @Nullable LinkRows[] edges;
  private final boolean hasNearDuplicates;

  @SuppressWarnings("UnusedVariable") // See Prefetcher.touch.
  private int touched;

  private LinkedGraph(View view, @Nullable LinkRows[] rows, int start) {
    this.view = view;
    this.rows = rows;
    this.edges = new LinkRows[rows.length];
    this.cursors = new Graph[rows.length];
    this.open = new int[rows.length + 1];
    int degree = 0;
    int size = 0;
    int count = 0;
    boolean anyEdges = false;
    boolean duplicates = false;
    for (int segment = 0; segment < rows.length; segment++) {
      LinkRows links = rows[segment];
      if (links != null) {
        count++;
        edges[segment] = view.hasEdges() ? links.edges() : null;
        anyEdges |= edges[segment] != null;
        Segment field = view.segment(segment);
        open[segment + 1] = 1;
        size += field.size();
        degree = Math.max(degree, field.graph() == null ? 0 : field.graph().degree());
        duplicates |= field.graph() != null && field.graph().hasNearDuplicates();
      }
    }
    this.own = new int[degree];
    this.size = size;
    this.segmentCount = count;
    this.hasEdges = anyEdges;
    this.hasNearDuplicates = duplicates;
    Segment.OwnGraph graph = view.segment(start).graph();
    this.medoid = view.base(start) + (graph == null ? 0 : graph.medoid());
  }

  /** The graph of the segments that have rows, or null if none has. */
  public static @Nullable LinkedGraph of(View view, @Nullable LinkRows[] rows) {
    return of(view, rows, -1);
  }

  /** The same for a linker. Walks start in the largest segment, but last in the unfinished one. */
  public static @Nullable LinkedGraph of(View view, @Nullable LinkRows[] rows, int unfinished) {
    int start = -1;
    int best = -1;
    for (int segment = 0; segment < rows.length; segment++) {
      int worth =
          rows[segment] == null ? -1 : segment == unfinished ? 0 : view.segment(segment).size();
      if (worth > best) {
        best = worth;
        start = segment;
      }
    }
    return start < 0 ? null : new LinkedGraph(view, rows, start);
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
    return rows[segment] != null;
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
  public boolean contains(int node) {
    int segment = view.segmentOf(node);
    return segment != Numbering.NONE && hasSegment(segment);
  }

  @Override
  public int neighbors(int node, int[] out) throws IOException {
    int segment = view.segmentOf(node);
    LinkRows links = rows[segment];
    if (links == null) {
      return 0;
    }
    int base = view.base(segment);
    int count = 0;
    LinkRows learned = edges[segment];
    int end = links.read(node - base, out, 0);
    end = learned == null ? end : learned.read(node - base, out, end);
    for (int i = 0; i < end; i++) {
      // A link may lead to a segment that this reader lacks, or that is not ready.
      out[count] = out[i];
      count += open[view.segmentOf(out[i]) + 1];
    }
    Graph graph = open[segment + 1] == 0 ? null : cursor(segment);
    if (graph != null) {
      int degree = graph.neighbors(node - base, own);
      for (int i = 0; i < degree; i++) {
        out[count++] = base + own[i];
      }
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
      Graph graph = open[segment + 1] == 0 ? null : cursor(segment);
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
    Graph graph = hasSegment(segment) ? cursor(segment) : null;
    return graph != null && graph.isNearDuplicate(node - view.base(segment));
  }

  private @Nullable Graph cursor(int segment) {
    Segment.OwnGraph graph = cursors[segment] == null ? view.segment(segment).graph() : null;
    if (graph != null) {
      cursors[segment] = graph.cursors().get();
    }
    return cursors[segment];
  }
}
