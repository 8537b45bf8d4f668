package io.github.lucenecatapult.examples;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.lucene.util.VectorUtil;

/** Exact answers on the sample, by brute force. */
final class Nearest {
  private Nearest() {}

  static List<Integer> to(float[] target, int k, int documents, IntPredicate matches) {
    double[] distances =
        Sample.vectors(documents).stream()
            .mapToDouble(vector -> VectorUtil.squareDistance(target, vector))
            .toArray();
    return IntStream.range(0, documents)
        .filter(matches)
        .boxed()
        .sorted(Comparator.comparingDouble(id -> distances[id]))
        .limit(k)
        .toList();
  }

  static void assertMostOf(List<Integer> exact, List<Integer> found) {
    assertEquals(exact.size(), found.size());
    long shared = found.stream().filter(exact::contains).count();
    assertTrue("found " + found + " instead of " + exact, shared >= 0.8 * exact.size());
  }
}
