package io.github.lucenecatapult.graph;

import java.io.IOException;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import org.apache.lucene.util.ArrayUtil;
import org.apache.lucene.util.Bits;

/** Finds and prunes the edges of single nodes, for one thread of a build. */
final class Linker {
  /** {@link #link}: the node has ordinary neighbors. */
  static final int NO_TWIN = -1;

  /** A node is a near-duplicate when this many others lie within the resolution of its code. */
  private static final int NEAR_DUPLICATES = 8;

  /** Random candidates give a tight cluster edges to clusters that no search passes through. */
  private static final int RANDOM_CANDIDATES = 8;

  /** A search that starts among the node's old neighbors does with this share of the width. */
  private static final double HINTED_WIDTH = 0.625;

  /** A smaller graph is as good from a narrower search, by the cube root of its size. */
  private static final double FULL_WIDTH_NODES = 1 << 15;

  /** A narrower search than this costs recall at any size. */
  private static final int MIN_SCALED_WIDTH = 50;

  private final HeapGraph graph;
  private final Space space;
  private final GraphShape shape;
  private final RobustPrune prune;
  private final BeamSearch search = new BeamSearch();
  private final VisitedSet gathered = new VisitedSet();
  private final int[] row;
  private final int plainWidth;
  private final int hintedWidth;

  /** A new node leaves part of its row to back edges. It adds fewer of them, and fewer prunes. */
  private final int firstDegree;

  private int[] nodes = new int[64];
  private float[] scores = new float[64];
  private int count;
  private boolean nearDuplicate;

  /** The distance below which codes cannot rank, and how many candidates lie within it. */
  private float resolution;

  private int unresolved;

  Linker(HeapGraph graph, Space space, GraphShape shape) {
    this.graph = graph;
    this.space = space;
    this.shape = shape;
    this.prune = new RobustPrune(space, shape);
    this.row = new int[graph.maxDegree() + 1];
    int degree = shape.maxDegree();
    int width = shape.beamWidth();
    int scaled = (int) (width * StrictMath.cbrt(graph.size() / FULL_WIDTH_NODES));
    this.plainWidth = Math.min(width, Math.max(scaled, Math.max(degree, MIN_SCALED_WIDTH)));
    this.hintedWidth = Math.min(plainWidth, Math.max(degree, (int) (width * HINTED_WIDTH)));
    this.firstDegree = Math.min(degree, Math.max(RobustPrune.SHORT_ROW, degree - degree / 4));
  }

  /**
   * Writes the row of a node that no edge leads to yet. Until then the row holds the node's
   * neighbors in an earlier graph, if any, and those already linked shorten the search.
   *
   * @param order the nodes in order of insertion, of which {@code linkedCount} are {@code linked}
   * @return an exact duplicate of the node, in which case no row was written, or {@link #NO_TWIN}
   */
  int link(int node, Bits linked, int[] order, int linkedCount) throws IOException {
    int hints = 0;
    int degree = graph.neighbors(node, row);
    for (int i = 0; i < degree; i++) {
      if (linked.get(row[i])) {
        row[hints++] = row[i];
      }
    }
    int width = hints > 1 ? hintedWidth : plainWidth;
    row[hints] = graph.medoid();
    startGathering(node);
    prune.clear();
    space.focus(node, false);
    search.start(graph.size(), width, space, null, graph);
    search.enter(row, hints + 1);
    resolution = space.resolution(node);
    unresolved = 0;
    search.walk(graph, width, width, null, this::addCodedCandidate);

    int coded = count;
    SplittableRandom random = new SplittableRandom(node);
    for (int i = 0; i < RANDOM_CANDIDATES; i++) {
      gather(order[random.nextInt(linkedCount)]);
    }
    for (int i = coded; i < count; i++) {
      row[0] = nodes[i];
      space.score(row, 1, scores);
      prune.add(nodes[i], scores[0]);
    }
    int candidates = prune.sort();
    nearDuplicate = isNearDuplicate(candidates);
    if (prune.distance(0) == 0 && isTwin(node, prune.node(0))) {
      return prune.node(0);
    }
    if (nearDuplicate) {
      searchExactly(node, shape.maxDegree());
      if (prune.distance(0) == 0) {
        return prune.node(0);
      }
    }
    prune.choose(graph, node, nearDuplicate, nearDuplicate ? shape.maxDegree() : firstDegree);
    return NO_TWIN;
  }

  /** Whether the node of the last {@link #link} is a near-duplicate. */
  boolean wasNearDuplicate() {
    return nearDuplicate;
  }

  /** Ends the walk on codes once it is among near-duplicates, where an exact one takes over. */
  private boolean addCodedCandidate(int node, float distance) {
    addCandidate(node, distance);
    unresolved += distance <= resolution ? 1 : 0;
    return unresolved < NEAR_DUPLICATES;
  }

  private boolean addCandidate(int node, float distance) {
    if (gather(node)) {
      prune.add(node, distance);
    }
    return true;
  }

  private boolean isNearDuplicate(int candidates) {
    for (int i = 0; i < candidates && prune.distance(i) <= resolution; i++) {
      if (i + 1 == NEAR_DUPLICATES || graph.isNearDuplicate(prune.node(i))) {
        return true;
      }
    }
    return false;
  }

  private boolean isTwin(int node, int other) throws IOException {
    space.focus(node, true);
    row[0] = other;
    space.score(row, 1, scores);
    return scores[0] == 0;
  }

  /**
   * Carries the search on among the near-duplicates, and replaces every candidate's distance by the
   * exact.
   */
  private void searchExactly(int node, int width) throws IOException {
    space.focus(node, true);
    prune.clear();
    int coded = count;
    search.start(graph.size(), width, space, null, null);
    search.enter(nodes.clone(), coded);
    search.walk(graph, width, width, null, this::addCandidate);
    scoreGathered();
  }

  /** Adds the edge back from a new node's neighbor, pruning the neighbor's row if it is full. */
  void addBackEdge(int from, int to) throws IOException {
    graph.addNeighbor(from, to);
    if (graph.degree(from) == graph.maxDegree()) {
      shrink(from);
    }
  }

  /** Prunes a row that is longer than the maximum degree. */
  void shrink(int node) throws IOException {
    if (graph.degree(node) > shape.maxDegree()) {
      nodes = ArrayUtil.grow(nodes, graph.maxDegree());
      count = graph.neighbors(node, nodes);
      boolean exact = graph.isNearDuplicate(node);
      space.focus(node, exact);
      scoreGathered();
      prune.choose(graph, node, exact, shape.maxDegree());
    }
  }

  /**
   * Puts a duplicate into the chain of its twin. It takes over the twin's row, and the twin's edge
   * to the next duplicate now leads to it.
   */
  void chain(int node, int twin) throws IOException {
    int degree = graph.neighbors(twin, row);
    graph.setNeighbors(node, row, degree);
    scores = ArrayUtil.grow(scores, degree);
    space.focus(node, true);
    space.score(row, degree, scores);
    for (int i = 0; i < degree; i++) {
      if (scores[i] == 0) {
        row[i] = node;
        graph.setNeighbors(twin, row, degree);
        return;
      }
    }
    addBackEdge(node, twin);
    addBackEdge(twin, node);
  }

  /**
   * Copies a node's row from an earlier graph. If neighbors were deleted, their own neighbors
   * compete for the free slots, as in FreshVamana.
   */
  void adopt(int node, int oldNode, Graph old, IntUnaryOperator renumber) throws IOException {
    int[] oldRow = new int[old.maxDegree()];
    int degree = old.neighbors(oldNode, oldRow);
    startGathering(node);
    int lost = 0;
    for (int i = 0; i < degree; i++) {
      int neighbor = renumber.applyAsInt(oldRow[i]);
      if (neighbor >= 0) {
        gather(neighbor);
      } else {
        oldRow[lost++] = oldRow[i];
      }
    }
    int survivors = count;
    if (lost == 0 && survivors <= shape.maxDegree()) {
      graph.setNeighbors(node, nodes, survivors);
      return;
    }
    int[] detour = new int[old.maxDegree()];
    for (int i = 0; i < lost; i++) {
      int detours = old.neighbors(oldRow[i], detour);
      for (int j = 0; j < detours; j++) {
        int neighbor = renumber.applyAsInt(detour[j]);
        if (neighbor >= 0) {
          gather(neighbor);
        }
      }
    }
    boolean exact = graph.isNearDuplicate(node);
    space.focus(node, exact);
    scoreGathered();
    prune.choose(graph, node, exact, shape.maxDegree());
  }

  /** The nearest nodes to one that the medoid does not lead to. */
  Beam nearestReachable(int node) throws IOException {
    space.focus(node, graph.isNearDuplicate(node));
    search.start(graph.size(), shape.maxDegree(), space, null, null);
    row[0] = graph.medoid();
    search.enter(row, 1);
    search.walk(graph, shape.maxDegree(), shape.maxDegree(), null, (found, distance) -> true);
    return search.beam();
  }

  private void startGathering(int node) {
    gathered.reset(graph.size());
    gathered.add(node);
    count = 0;
  }

  private boolean gather(int node) {
    if (!gathered.add(node)) {
      return false;
    }
    nodes = ArrayUtil.grow(nodes, count + 1);
    nodes[count++] = node;
    return true;
  }

  /** Makes the gathered nodes the sorted candidates. */
  private void scoreGathered() throws IOException {
    scores = ArrayUtil.grow(scores, count);
    space.score(nodes, count, scores);
    prune.clear();
    for (int i = 0; i < count; i++) {
      prune.add(nodes[i], scores[i]);
    }
    prune.sort();
  }
}
