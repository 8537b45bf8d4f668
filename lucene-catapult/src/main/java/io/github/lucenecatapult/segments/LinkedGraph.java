package io.github.lucenecatapult.segments;

import io.github.lucenecatapult.graph.Graph;
import io.github.lucenecatapult.registry.LinkRows;
import io.github.lucenecatapult.registry.Numbering;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * The graphs of several segments and the links between them, as one graph for one thread. A node's
 * neighbors are its links and its row in its own segment's graph.
 */
public final class LinkedGraph implements Graph {
  private final Segments segments;
  private final @Nullable LinkRows[] rows;
  private final @Nullable Graph[] cursors;

  /** By segment plus one, so that {@link Numbering#NONE} has a place: 1 if edges may lead there. */
  private final int[] open;

  private final int[] own;
  private final int[] one = new int[1];
  private final int medoid;
  private final int size;
  private final boolean hasNearDuplicates;

  @SuppressWarnings("UnusedVariable") // See Prefetcher.touch.
  private int touched;

  private LinkedGraph(Segments segments, @Nullable LinkRows[] rows, int start) {
    this.segments = segments;
    this.rows = rows;
    this.cursors = new Graph[rows.length];
    this.open = new int[rows.length + 1];
    int degree = 0;
    int size = 0;
    boolean duplicates = false;
    for (int segment = 0; segment < rows.length; segment++) {
      if (rows[segment] != null) {
        SearchableField field = segments.field(segment);
        open[segment + 1] = 1;
        size += field.size();
        degree = Math.max(degree, field.graph() == null ? 0 : field.graph().degree());
        duplicates |= field.graph() != null && field.graph().hasNearDuplicates();
      }
    }
    this.own = new int[degree];
    this.size = size;
    this.hasNearDuplicates = duplicates;
    SearchableField.OwnGraph graph = segments.field(start).graph();
    this.medoid = segments.base(start) + (graph == null ? 0 : graph.medoid());
  }

  /** The graph of the segments that have rows, or null if none has. */
  public static @Nullable LinkedGraph of(Segments segments, @Nullable LinkRows[] rows) {
    int start = -1;
    long best = -1;
    for (int segment = 0; segment < rows.length; segment++) {
      // A walk starts in the largest segment, of those that are ready if any is.
      LinkRows each = rows[segment];
      long worth =
          each == null ? -1 : segments.field(segment).size() + (each.isReady() ? 1L << 32 : 0);
      if (worth > best) {
        best = worth;
        start = segment;
      }
    }
    return start < 0 ? null : new LinkedGraph(segments, rows, start);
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

  /** From now on, leads only to vectors that arrived after this clock. Tells whether any did. */
  public boolean keepNewerThan(long clock) {
    int any = 0;
    for (int segment = 0; segment < rows.length; segment++) {
      open[segment + 1] &= segments.isNewerThan(segment, clock) ? 1 : 0;
      any |= open[segment + 1];
    }
    return any != 0;
  }

  /** Undoes {@link #keepNewerThan}. */
  public void keepAll() {
    for (int segment = 0; segment < rows.length; segment++) {
      open[segment + 1] = hasSegment(segment) ? 1 : 0;
    }
  }

  @Override
  public int maxDegree() {
    return own.length + LinkRows.WIDTH;
  }

  @Override
  public int medoid() {
    return medoid;
  }

  @Override
  public boolean contains(int node) {
    int segment = segments.segmentOf(node);
    return segment != Numbering.NONE && hasSegment(segment);
  }

  @Override
  public int neighbors(int node, int[] out) throws IOException {
    int segment = segments.segmentOf(node);
    LinkRows links = rows[segment];
    if (links == null) {
      return 0;
    }
    int base = segments.base(segment);
    int count = 0;
    for (int i = 0, end = links.read(node - base, out, 0); i < end; i++) {
      // A link may lead to a segment that this reader lacks, or that is not ready.
      out[count] = out[i];
      count += open[segments.segmentOf(out[i]) + 1];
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
      int segment = segments.segmentOf(nodes[i]);
      one[0] = nodes[i] - segments.base(segment);
      LinkRows links = rows[segment];
      touched += links == null ? 0 : links.first(one[0]);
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
    int segment = segments.segmentOf(node);
    Graph graph = hasSegment(segment) ? cursor(segment) : null;
    return graph != null && graph.isNearDuplicate(node - segments.base(segment));
  }

  private @Nullable Graph cursor(int segment) {
    SearchableField.OwnGraph graph =
        cursors[segment] == null ? segments.field(segment).graph() : null;
    if (graph != null) {
      cursors[segment] = graph.cursors().get();
    }
    return cursors[segment];
  }
}
