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
      int capacity = 1 + random.nextInt(200);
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
