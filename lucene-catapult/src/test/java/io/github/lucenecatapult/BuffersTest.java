package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.Figures.assertAtMost;
import static io.github.lucenecatapult.TestIndex.OFF;
import static io.github.lucenecatapult.TestIndex.codec;
import static io.github.lucenecatapult.TestIndex.config;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.junit.Assert.assertEquals;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.Test;

/** The buffers of searches belong to the registry's budget, and not to threads. */
public class BuffersTest {
  private final CatapultRegistry registry = CatapultRegistry.shared();
  private final Topics topics = new Topics(59, 8);

  @Test
  public void aLargeQueryLeavesLittleBehindAndAClosedIndexNothing() throws IOException {
    registry.clear();
    long idle = registry.ramBytesUsed();
    CatapultSettings quick = CatapultSettings.DEFAULT.withMaxDegree(8).withBuildBeamWidth(8);
    try (TestIndex index = new TestIndex(EUCLIDEAN, config(codec(quick)))) {
      index.addSegment(topics.take(30_000));
      index.warm(topics.take(5), OFF);
      assertAtLeast("bytes after small queries", 10_000, registry.ramBytesUsed());
      assertEquals(25_000, index.searcher().count(index.query(topics.next(), 25_000, null, OFF)));
      index.warm(topics.take(5), OFF);
      assertAtMost("bytes after a large one", 100_000, registry.ramBytesUsed());
    }
    assertEquals(idle, registry.ramBytesUsed());
  }

  @Test
  public void aVirtualThreadForEachQueryAllocatesNoBuffers() throws Exception {
    try (TestIndex index = new TestIndex();
        ExecutorService pooled = Executors.newSingleThreadExecutor();
        ExecutorService virtual = Executors.newVirtualThreadPerTaskExecutor()) {
      index.addSegment(topics.take(3000));
      float[][] queries = topics.take(500);
      allocated(index, queries, pooled);
      allocated(index, queries, virtual);
      double extra = allocated(index, queries, virtual) - allocated(index, queries, pooled);
      assertAtMost("more bytes for a query, the thread's own included", 3000, extra);
    }
  }

  private static double allocated(TestIndex index, float[][] queries, ExecutorService threads)
      throws Exception {
    ThreadMXBean bean = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = bean.getTotalThreadAllocatedBytes();
    for (float[] query : queries) {
      assertEquals(10, threads.submit(() -> index.search(query, 10, OFF)).get().size());
    }
    return (bean.getTotalThreadAllocatedBytes() - before) / (double) queries.length;
  }
}
