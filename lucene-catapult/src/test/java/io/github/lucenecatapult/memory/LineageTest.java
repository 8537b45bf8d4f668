package io.github.lucenecatapult.memory;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertSame;
import static org.junit.Assert.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import org.junit.Test;

public class LineageTest {
  @Test
  public void segmentsKeepTheirNodesAndShareNoneUntilTheyAreReleased() {
    for (int seed = 0; seed < 50; seed++) {
      Random random = new Random(seed);
      Lineage lineage = new Lineage(List.of());
      List<Member> segments = new ArrayList<>();
      for (int version = 0; version < 60; version++) {
        segments.removeIf(segment -> random.nextInt(5) == 0);
        // Few ids, so that one often comes twice, or comes back.
        int id = random.nextInt(12);
        segments.add(new Member(new UUID(0, id), 0, 1 + 7 * id, 32));
        List<Member> before = lineage.state().known();
        Numbering visited = lineage.visit(segments);
        assertEquals("a visit changes nothing", before, lineage.state().known());

        Numbering numbering = lineage.follow(segments, version);
        assertEquals(visited.members(), numbering.members());
        assertTrue(numbering.isOf(segments));
        assertSame(numbering, lineage.visit(segments));
        List<Member> known = lineage.state().known();
        assertTrue(known.containsAll(before));
        Numbering all = new Numbering(known);
        for (int i = 0; i < known.size(); i++) {
          assertEquals(i, all.segmentOf(known.get(i).base()));
          assertEquals(i, all.segmentOf(known.get(i).end() - 1));
        }
        if (random.nextBoolean()) {
          lineage.release(lineage.state().departed());
        }
      }
      assertTrue("released nodes are used again", lineage.state().numbering().limit() < 1500);
    }
  }
}
