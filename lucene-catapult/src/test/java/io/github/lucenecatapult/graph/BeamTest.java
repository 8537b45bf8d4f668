package io.github.lucenecatapult.graph;

import static org.junit.Assert.assertEquals;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.Test;

/** The beam against a sorted list. */
public class BeamTest {
  private record Node(int id, float distance, boolean counts) {}

  @Test
  public void keepsTheNearestAndExpandsThemInOrder() {
    Beam beam = new Beam();
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(seed);
      int capacity = 1 + random.nextInt(400);
      beam.reset(capacity);
      List<Node> expected = new ArrayList<>();
      Set<Integer> expanded = new HashSet<>();
      for (int id = 0; id < 500; ) {
        for (int batch = random.nextInt(40); batch > 0; batch--) {
          // Few distinct distances, so that many are tied.
          Node node =
              new Node(id++, random.nextInt(-50, 50), seed % 2 == 0 || random.nextBoolean());
          if (node.distance() < beam.bound()) {
            beam.offer(node.id(), node.distance(), 0, node.counts());
            expected.add(node);
          }
        }
        beam.admit();
        expected = nearest(expected, capacity);
        assertEquals(
            "seed " + seed,
            expected.stream().map(Node::id).toList(),
            IntStream.range(0, beam.size()).mapToObj(beam::node).toList());
        assertExpandsTheNearestOpenNode(beam, expected, expanded);
      }
    }
  }

  @Test
  public void beyondALimitItKeepsOnlyAsManyAsItMust() {
    Beam beam = new Beam();
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(seed);
      int kept = 1 + random.nextInt(20);
      int capacity = kept + random.nextInt(60);
      beam.reset(capacity);
      List<Node> all = new ArrayList<>();
      for (float limit = 500; limit > 0; limit -= random.nextInt(40)) {
        beam.limit(limit + 0.5f, kept);
        for (int batch = random.nextInt(20); batch > 0; batch--) {
          // Distinct, and exact in the beam's precision.
          float distance = random.nextInt(1000) + random.nextInt(16) / 64f;
          Node node = new Node(all.size(), distance, seed % 2 == 0 || random.nextBoolean());
          if (all.stream().noneMatch(other -> other.distance() == distance)) {
            all.add(node);
            if (distance < beam.bound()) {
              beam.offer(node.id(), distance, 0, node.counts());
            }
          }
        }
        beam.admit();
        float within = limit + 0.5f;
        List<Node> needed = nearest(all, kept);
        assertEquals(
            "seed " + seed,
            nearest(all, capacity).stream()
                .filter(node -> node.distance() < within || needed.contains(node))
                .map(Node::id)
                .toList(),
            IntStream.range(0, beam.size()).mapToObj(beam::node).toList());
      }
    }
  }

  private static List<Node> nearest(List<Node> nodes, int capacity) {
    nodes.sort(Comparator.comparingDouble(Node::distance).thenComparingInt(Node::id));
    int end = 0;
    for (int counted = 0; end < nodes.size() && counted < capacity; end++) {
      counted += nodes.get(end).counts() ? 1 : 0;
    }
    return new ArrayList<>(nodes.subList(0, end));
  }

  private static void assertExpandsTheNearestOpenNode(
      Beam beam, List<Node> nodes, Set<Integer> expanded) {
    List<Node> passed = nodes.stream().takeWhile(node -> expanded.contains(node.id())).toList();
    assertEquals(passed.size() < nodes.size(), beam.advance());
    assertEquals(passed.stream().filter(Node::counts).count(), beam.countedBeforeCursor());
    if (passed.size() < nodes.size()) {
      assertEquals(nodes.get(passed.size()).id(), beam.expand());
      expanded.add(nodes.get(passed.size()).id());
    }
  }
}
