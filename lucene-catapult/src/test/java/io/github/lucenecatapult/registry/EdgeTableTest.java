package io.github.lucenecatapult.registry;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.Test;

/** The table of learned edges, by itself. */
public class EdgeTableTest {
  private final AtomicLong bytes = new AtomicLong();
  private final EdgeTable table = new EdgeTable(bytes);

  @Test
  public void itHoldsTheLatestEdgesOfEachNode() {
    Random random = new Random(1);
    Map<Integer, List<Integer>> expected = new HashMap<>();
    for (int i = 0; i < 20_000; i++) {
      int from = random.nextInt(1 + random.nextInt(2000)) * 1024;
      Integer to = random.nextInt(40);
      table.add(from, to);
      List<Integer> row = expected.computeIfAbsent(from, unused -> new ArrayList<>());
      row.remove(to);
      row.addFirst(to);
    }
    expected.forEach(
        (from, row) ->
            assertEquals(
                row.stream().limit(EdgeTable.MAX_EDGES).toList(),
                Arrays.stream(table.row(from)).skip(1).boxed().toList()));
    assertEquals(1, table.row(1).length);
  }

  @Test
  public void anEdgeThatHelpsOutlastsNewerOnesThatDoNot() {
    table.add(7, 100);
    for (int to = 0; to < 3 * EdgeTable.MAX_EDGES; to++) {
      table.add(7, to);
      table.noteUseful(table.row(7), 2);
    }
    assertEquals(100, table.row(7)[1]);
    assertEquals(1 + EdgeTable.MAX_EDGES, table.row(7).length);
  }

  @Test
  public void edgesOfVanishedNodesAreDropped() throws IOException {
    table.put(new int[] {1, 2, 3});
    table.put(new int[] {2, 1});
    table.put(new int[] {3, 2});
    List<int[]> rows = table.rows(node -> node == 2 ? Renumbering.GONE : node + 10);
    assertArrayEquals(new int[][] {{11, 13}}, rows.toArray(int[][]::new));
  }

  @Test
  public void shrinkingGivesAllBytesBack() {
    long empty = bytes.get();
    for (int i = 0; i < 5000; i++) {
      table.add(i % 700, i);
    }
    for (long before = bytes.get(); !table.isEmpty(); before = bytes.get()) {
      table.shrink();
      assertTrue(bytes.get() <= before);
    }
    assertEquals(empty, bytes.get());
  }
}
