package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.Figures.assertAtMost;
import static io.github.lucenecatapult.TestIndex.FIELD;
import static io.github.lucenecatapult.TestIndex.FROZEN;
import static io.github.lucenecatapult.TestIndex.LEARNING;
import static io.github.lucenecatapult.TestIndex.stats;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertTrue;

import com.sun.management.ThreadMXBean;
import io.github.lucenecatapult.registry.Registry;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.junit.After;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;

/** Queries, refreshes and closes leave all upkeep to the maintainer, and never wait for it. */
public class MaintainerTest {
  @Rule public final Timeout noDeadlock = Timeout.seconds(300);

  private final CatapultRegistry registry = CatapultRegistry.shared();
  private final long budget = registry.budgetBytes();
  private final Topics topics = new Topics(61);

  @After
  public void restoreBudget() {
    registry.setBudgetBytes(budget);
  }

  /** Runs something on another thread, while the maintainer can do nothing. */
  private static void whileBusy(Callable<?> work) throws Exception {
    try (ExecutorService other = Executors.newSingleThreadExecutor()) {
      Registry.shared().maintainer().exclusively(() -> other.submit(work).get(2, TimeUnit.MINUTES));
    }
  }

  private static void search(
      IndexSearcher searcher, float[][] queries, CatapultSearchStrategy strategy)
      throws IOException {
    for (float[] query : queries) {
      assertEquals(10, searcher.count(new KnnFloatVectorQuery(FIELD, query, 10, null, strategy)));
    }
  }

  @Test
  public void nothingButWarmWaitsForItAndWhatItMissesIsCounted() throws Exception {
    try (TestIndex index = new TestIndex().searchedAsOne()) {
      index.addSegment(topics.take(1500));
      index.addSegment(topics.take(700));
      whileBusy(
          () -> {
            search(index.searcher(), topics.take(3000), LEARNING);
            index.add(topics.next());
            index.writer.forceMerge(2);
            try (DirectoryReader next = DirectoryReader.open(index.writer)) {
              search(new CatapultSearcher(next), topics.take(10), LEARNING);
            }
            assertEquals(3010, stats().entries());
            assertEquals(0, stats().audits());
            assertAtLeast("dropped", 1000, stats().droppedObservations());
            assertTrue(registry.ramBytesUsed() > 0);
            return true;
          });
      long scored = stats().vectorsScored();
      long background = stats().backgroundNanos();
      ((CatapultSearcher) index.searcher()).warm();
      assertAtLeast("audits", 1, stats().audits());
      assertEquals("vectors scored by queries", scored, stats().vectorsScored());
      assertTrue(stats().backgroundNanos() > background);
    }
  }

  @Test
  public void itRunsNoneOfTheApplicationsCode() throws Exception {
    Set<Thread> threads = ConcurrentHashMap.newKeySet();
    try (TestIndex index = new TestIndex().searchedAsOne()) {
      index.addSegment(topics.take(2000));
      index.use(
          Wrappers.asking(
              (DirectoryReader) index.reader(),
              doc -> {
                threads.add(Thread.currentThread());
                return doc % 9 > 0;
              }));
      threads.clear();
      whileBusy(
          () -> {
            search(index.searcher(), topics.take(100), LEARNING);
            return true;
          });
      TestIndex.settle();
      assertAtLeast("audits", 1, stats().audits());
      assertEquals("only the queries' own: " + threads, 1, threads.size());
    }
  }

  @Test
  public void aTargetIsMetWhileEveryCoreIsBusy() throws Exception {
    Random random = new Random(62);
    Supplier<float[]> hard = () -> Topics.unit(Topics.gaussian(random, Topics.DIMENSION, 1));
    CatapultSearchStrategy strategy = LEARNING.withTargetRecall(0.95);
    try (TestIndex index = new TestIndex().searchedAsOne();
        ExecutorService threads = Executors.newCachedThreadPool()) {
      index.addSegment(Topics.many(8000, hard));
      assertAtMost(
          "untaught",
          0.9,
          index.run(Topics.many(100, hard), strategy.withLearning(false)).recall());
      List<Callable<Boolean>> busy = new ArrayList<>();
      int count = Math.max(2, Runtime.getRuntime().availableProcessors());
      for (int i = 0; i < count; i++) {
        float[][] queries = Topics.many(4000 / count, hard);
        busy.add(
            () -> {
              search(index.searcher(), queries, strategy);
              return true;
            });
      }
      for (Future<Boolean> done : threads.invokeAll(busy)) {
        assertTrue(done.get());
      }
      assertAtLeast(
          "recall", 0.93, index.run(Topics.many(300, hard), strategy.withLearning(false)).recall());
    }
  }

  @Test
  public void linksThatTheBudgetEvictedReturnAndOneWarningSaysSo() throws Exception {
    try (TestIndex index = new TestIndex().searchedAsOne();
        Warnings warnings = new Warnings()) {
      for (int segment = 0; segment < 3; segment++) {
        index.addSegment(topics.take(900));
      }
      long linked = stats().linkBytes();
      for (int round = 0; round < 2; round++) {
        registry.setBudgetBytes(linked / 2);
        index.warm(topics.take(3), LEARNING);
        LinksTest.awaitLinking();
        assertEquals(
            "plan: graph walk in 3 graphs",
            index.plan(index.query(topics.next(), 10, null, LEARNING)));
        registry.setBudgetBytes(budget);
        index.warm(topics.take(1), LEARNING);
        LinksTest.awaitLinking();
        assertEquals(linked, stats().linkBytes());
        assertEquals(
            "plan: graph walk", index.plan(index.query(topics.next(), 10, null, LEARNING)));
      }
      assertEquals(warnings.messages.toString(), 1, warnings.messages.size());
      assertTrue(warnings.messages.getFirst().contains("setBudgetBytes"));
    }
  }

  @Test
  public void aRefreshCostsTheSameHoweverMuchIsRemembered() throws Exception {
    ThreadMXBean bean = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    try (TestIndex index = new TestIndex().searchedAsOne()) {
      index.addSegment(topics.take(1000));
      long[] allocated = new long[2];
      for (int round = 0; round < allocated.length; round++) {
        index.addSegment(topics.take(20));
        search(index.searcher(), topics.take(round == 0 ? 500 : 5000), LEARNING.withBeamWidth(10));
        index.writer.forceMerge(1);
        try (DirectoryReader merged = DirectoryReader.open(index.writer)) {
          long before = bean.getCurrentThreadAllocatedBytes();
          CatapultSearcher searcher = new CatapultSearcher(merged);
          allocated[round] = bean.getCurrentThreadAllocatedBytes() - before;
          searcher.warm();
        }
      }
      assertEquals(5500, stats().entries());
      assertAtMost(
          "allocated with 11 times the entries", 1.5, allocated[1] / (double) allocated[0]);
    }
  }

  @Test
  public void anOlderCommitChangesNothingForTheNewestReader() throws IOException {
    try (TestIndex index = new TestIndex().searchedAsOne()) {
      for (int size : new int[] {800, 100}) {
        for (float[] vector : topics.take(size)) {
          index.add(vector);
        }
        index.writer.commit();
      }
      // The commit keeps a segment that no reader has shown to the registry.
      index.delete(id -> id >= 800);
      index.addSegment(topics.take(800));
      index.addSegment(topics.take(800));
      float[][] queries = topics.take(30);
      TestIndex.Outcome before = index.run(queries, FROZEN);
      try (DirectoryReader older = DirectoryReader.open(index.directory)) {
        CatapultSearcher searcher = new CatapultSearcher(older);
        searcher.warm();
        search(searcher, queries, LEARNING);
        assertEquals(0, stats().entries());
        assertEquals(before, index.run(queries, FROZEN));
        index.warm(queries, LEARNING);
        assertEquals(queries.length, stats().entries());
      }
    }
  }

  @Test
  public void aReaderAfterARollbackIsFollowedThoughItsVersionIsLower() throws IOException {
    try (TestIndex index = new TestIndex().searchedAsOne()) {
      index.addSegment(topics.take(900));
      index.addSegment(topics.take(900));
      index.writer.commit();
      for (int refresh = 0; refresh < 5; refresh++) {
        index.addSegment(topics.take(5));
      }
      long lost = ((DirectoryReader) index.reader()).getVersion();
      index.reader().close();
      index.writer.rollback();
      index.vectors.subList(1800, index.vectors.size()).clear();
      index.use(DirectoryReader.open(index.directory));
      assertTrue(((DirectoryReader) index.reader()).getVersion() < lost);
      assertAtLeast("recall", 0.97, index.run(topics.take(30), LEARNING).recall());
      assertEquals(30, stats().entries());
      assertEquals("plan: graph walk", index.plan(index.query(topics.next(), 10, null, LEARNING)));
    }
  }

  @Test
  public void observationsThatWaitForABatchDoNotHoldAClosedIndex() throws Exception {
    WeakReference<Object> memory;
    try (TestIndex index = new TestIndex().searchedAsOne()) {
      index.addSegment(topics.take(1500));
      // After the first, a query is a replay, and is rarely audited.
      float[] query = topics.next();
      index.warm(Topics.many(20, () -> query), LEARNING);
      search(index.searcher(), Topics.many(3, () -> query), LEARNING);
      memory =
          new WeakReference<>(
              Registry.shared().indexes().find(index.directory).memories().getFirst());
    }
    assertEquals(0, registry.ramBytesUsed());
    for (int attempt = 0; attempt < 100 && memory.get() != null; attempt++) {
      System.gc();
      Thread.sleep(20);
    }
    assertNull(memory.get());
  }
}
