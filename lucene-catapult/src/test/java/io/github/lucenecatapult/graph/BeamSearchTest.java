package io.github.lucenecatapult.graph;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.lucene.util.FixedBitSet;
import org.junit.Test;

/** How far a walk goes and what it scores, on made-up graphs and distances. */
public class BeamSearchTest {
  private static final int SIZE = 2000;
  private static final int DEGREE = 32;
  private static final int K = 10;
  private static final int POOL = 32;

  private final BeamSearch search = new BeamSearch();
  private final Set<Integer> scored = new HashSet<>();

  /** Each node leads to those that follow it, so a walk from node 0 expands them in order. */
  private static HeapGraph chain() {
    HeapGraph graph = new HeapGraph(SIZE, new GraphShape(DEGREE, 100, 1.2f));
    for (int node = 0; node < SIZE - DEGREE; node++) {
      graph.setNeighbors(node, IntStream.rangeClosed(node + 1, node + DEGREE).toArray(), DEGREE);
    }
    return graph;
  }

  private void start(int width, IntToDoubleFunction distance) throws IOException {
    scored.clear();
    Distances distances =
        (nodes, count, out) -> {
          for (int i = 0; i < count; i++) {
            scored.add(nodes[i]);
            out[i] = (float) distance.applyAsDouble(nodes[i]);
          }
        };
    search.start(SIZE, Math.max(POOL, Horizon.STRETCH * width), distances, null, null);
    search.enter(new int[] {0}, 1);
  }

  private List<Integer> walk(Graph graph, int width, Horizon horizon) throws IOException {
    List<Integer> expanded = new ArrayList<>();
    search.walk(graph, width, K, horizon, (node, unused) -> expanded.add(node));
    return expanded;
  }

  /** The nodes expanded if those within a distance above the least grow with this power of it. */
  private int expansions(int width, double power, float least, float haste) throws IOException {
    start(width, node -> least + Math.pow(node + 1, 1 / power));
    return walk(chain(), width, new Horizon(width, K, POOL, least, haste)).size();
  }

  @Test
  public void aWalkIsLongerOverFlatDistancesAndShorterOverSteepOnes() throws IOException {
    for (float least : new float[] {0, -7}) {
      assertEquals("typical", 60, expansions(60, 16, least, 1.5f), 1);
      assertEquals("flat", 120, expansions(60, 100, least, 1.5f));
      assertEquals("steep", 40, expansions(60, 2, least, 1.5f));
      assertEquals("steep, without haste", 60, expansions(60, 2, least, 1));
    }
  }

  @Test
  public void theNearestKAreAlwaysExpanded() throws IOException {
    assertEquals(K, expansions(K, 1, 0, 1.5f));
    assertEquals(K, expansions(K + 2, 1, 0, 1.5f));
  }

  @Test
  public void withoutAPositiveKthDistanceTheWidthIsTakenAsItIs() throws IOException {
    start(60, node -> node - 20);
    assertEquals(60, walk(chain(), 60, new Horizon(60, K, POOL, 0, 1.5f)).size());
    assertEquals(60, search.beam().size());
  }

  @Test
  public void anOverflowedLeastDistanceDoesNotStallTheWalk() throws IOException {
    start(60, node -> Math.abs(node - 1000));
    walk(chain(), 60, new Horizon(60, K, POOL, Float.NEGATIVE_INFINITY, 1.5f));
    assertEquals(1000, search.beam().node(0));
  }

  @Test
  public void theBeamHasNoHolesAfterTheKthDistanceFallsBelowTheLeast() throws IOException {
    // The k nearest are found last, among nodes that are farther than those dropped on the way.
    start(60, node -> node < 200 ? 10 - node / 25.0 : node < 200 + K ? -1 : node);
    walk(chain(), 60, new Horizon(60, K, POOL, 0, 1.5f));
    Beam beam = search.beam();
    assertEquals(-1, beam.distance(K - 1), 1e-4);
    for (int i = K; i < beam.size(); i++) {
      assertEquals(199 + K - i, beam.node(i));
    }
  }

  @Test
  public void aWalkFindsWhatAWiderOneFoundAtThatDepth() throws IOException {
    int compared = 0;
    for (int seed = 0; seed < 30; seed++) {
      Random random = new Random(seed);
      HeapGraph graph = new HeapGraph(SIZE, new GraphShape(8, 100, 1.2f));
      for (int node = 0; node < SIZE; node++) {
        graph.setNeighbors(node, random.ints(0, SIZE).distinct().limit(8).toArray(), 8);
      }
      double power = 2 + random.nextInt(60);
      double[] distances = random.doubles(SIZE).map(x -> Math.pow(x, 1 / power)).toArray();
      start(96, node -> distances[node]);
      walk(graph, 96, new Horizon(96, K, POOL, 0, 1.5f));
      Beam wide = search.beam();
      int[] shallow =
          IntStream.range(0, K).filter(i -> wide.depth(i) <= 24).map(wide::node).toArray();
      start(24, node -> distances[node]);
      walk(graph, 24, new Horizon(24, K, POOL, 0, 1.5f));
      for (int node : shallow) {
        assertTrue("seed " + seed, scored.contains(node));
      }
      compared += shallow.length;
    }
    assertTrue(compared > 30);
  }

  @Test
  public void thinningScoresEveryAcceptedNeighborAndFewOthers() {
    FixedBitSet accepted = new FixedBitSet(DEGREE);
    int[] row = IntStream.range(0, DEGREE).toArray();
    assertEquals("no match in sight", DEGREE, SteppingStones.thin(row, DEGREE, 50, accepted::get));
    assertEquals(DEGREE, IntStream.of(row).distinct().count());

    accepted.set(20);
    accepted.set(31);
    assertEquals("a leader", DEGREE, SteppingStones.thin(row, DEGREE, 0, accepted::get));
    int kept = SteppingStones.thin(row, DEGREE, 50, accepted::get);
    assertEquals(
        List.of(0, 1, 2, 3, 4, 5, 6, 7, 20, 31),
        IntStream.of(row).limit(kept).sorted().boxed().toList());
  }
}
