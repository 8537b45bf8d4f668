package io.github.lucenecatapult;

import static io.github.lucenecatapult.TestIndex.FIELD;
import static io.github.lucenecatapult.TestIndex.LEARNING;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.MultiBits;
import org.apache.lucene.index.MultiDocValues;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.SearcherManager;
import org.apache.lucene.store.AlreadyClosedException;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.tests.store.MockDirectoryWrapper;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.IOUtils;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;
import org.junit.rules.Timeout;

/** Searches and learning race with eviction, clearing, snapshots, refresh, merge and close. */
public class RaceTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();
  @Rule public final Timeout noDeadlock = Timeout.seconds(300);

  private final CatapultRegistry registry = CatapultRegistry.shared();
  private final Topics topics = new Topics(35);
  private final float[][] vectors = topics.take(3600);
  private final float[][] questions = topics.take(12);
  private final AtomicBoolean done = new AtomicBoolean();

  @Test
  public void noExceptionNoTornEntryAndNoLeak() throws Exception {
    long budget = registry.budgetBytes();
    registry.clear();
    long idle = registry.ramBytesUsed();
    // The wrapper refuses to close while a file is open.
    try (MockDirectoryWrapper directory =
            new MockDirectoryWrapper(new Random(36), new ByteBuffersDirectory());
        IndexWriter writer =
            new IndexWriter(
                directory,
                TestIndex.config(
                    new CatapultCodec(
                        CatapultSettings.DEFAULT.withMaxDegree(16).withBuildBeamWidth(32))));
        SearcherManager manager = new SearcherManager(writer, null);
        ExecutorService pool = Executors.newCachedThreadPool()) {
      directory.setCheckIndexOnClose(false);
      directory.setThrottling(MockDirectoryWrapper.Throttling.NEVER);
      List<Future<Long>> threads = new ArrayList<>();
      try {
        for (int seed = 0; seed < 3; seed++) {
          Random random = new Random(seed);
          threads.add(pool.submit(() -> search(manager, random)));
        }
        threads.add(pool.submit(this::disturb));
        write(writer, manager);
      } finally {
        done.set(true);
      }
      for (Future<Long> thread : threads) {
        assertTrue(thread.get() > 0);
      }
    } finally {
      registry.setBudgetBytes(budget);
    }
    assertEquals(0, TestIndex.entries());
    assertEquals(idle, registry.ramBytesUsed());
  }

  private void write(IndexWriter writer, SearcherManager manager) throws IOException {
    for (int id = 0; id < vectors.length; id++) {
      writer.addDocument(
          List.of(
              new KnnFloatVectorField(FIELD, vectors[id]),
              new IntPoint("id", id),
              new NumericDocValuesField("id", id)));
      if (id % 600 == 599) {
        writer.deleteDocuments(IntPoint.newRangeQuery("id", id / 3, id / 3 + 50));
        manager.maybeRefreshBlocking();
        writer.forceMerge(2);
        manager.maybeRefreshBlocking();
      }
    }
  }

  private long search(SearcherManager manager, Random random) throws Exception {
    long searches = 0;
    for (; !done.get(); searches++) {
      float[] question = questions[random.nextInt(questions.length)];
      float[] target =
          Topics.sum(question, Topics.gaussian(random, question.length, random.nextInt(2) * 0.02));
      Query filter =
          random.nextInt(4) == 0 ? IntPoint.newRangeQuery("id", 100, Integer.MAX_VALUE) : null;
      CatapultSearchStrategy strategy =
          random.nextInt(4) == 0 ? LEARNING.withMode(CatapultMode.BEST_HIT) : LEARNING;
      Query query =
          random.nextBoolean()
              ? new KnnFloatVectorQuery(FIELD, target, 10, filter, strategy)
              : new CatapultKnnQuery(FIELD, target, 10, filter, strategy);
      IndexSearcher searcher = manager.acquire();
      try {
        IndexReader reader = searcher.getIndexReader();
        ScoreDoc[] hits = searcher.search(query, 10).scoreDocs;
        assertEquals(
            Math.min(10, reader.numDocs()),
            Arrays.stream(hits).map(hit -> hit.doc).distinct().count());
        Bits live = MultiBits.getLiveDocs(reader);
        for (ScoreDoc hit : hits) {
          NumericDocValues ids = MultiDocValues.getNumericValues(reader, "id");
          assertTrue(ids.advanceExact(hit.doc) && (live == null || live.get(hit.doc)));
          assertTrue(filter == null || ids.longValue() >= 100);
          assertEquals(EUCLIDEAN.compare(target, vectors[(int) ids.longValue()]), hit.score, 1e-5f);
        }
      } finally {
        manager.release(searcher);
      }
      if (searches % 8 == 0) {
        // Leaves the writer its turn on a single core.
        Thread.sleep(5);
      }
    }
    return searches;
  }

  private void searchForEver(IndexReader reader, CountDownLatch searching) throws IOException {
    IndexSearcher searcher = new IndexSearcher(reader);
    while (true) {
      searching.countDown();
      searcher.search(new KnnFloatVectorQuery(FIELD, topics.next(), 10), 10);
    }
  }

  private long disturb() throws Exception {
    Random random = new Random(37);
    Path snapshot = folder.newFile().toPath();
    registry.save(snapshot);
    long actions = 0;
    for (; !done.get(); actions++) {
      switch (random.nextInt(10)) {
        case 0 -> registry.clear();
        case 1 -> registry.save(snapshot);
        case 2, 3 -> registry.load(snapshot);
        case 4, 5, 6 -> registry.setBudgetBytes(1L << random.nextInt(10, 21));
        default -> registry.stats().values().forEach(field -> assertTrue(field.bytes() >= 0));
      }
      assertTrue(registry.ramBytesUsed() >= 0);
      Thread.sleep(5);
    }
    return actions;
  }

  @Test
  public void closingAReaderUnderItsSearchesGivesAlreadyClosedAndLeavesNoEntry() throws Exception {
    try (TestIndex index = new TestIndex();
        ExecutorService pool = Executors.newCachedThreadPool()) {
      long idle = registry.ramBytesUsed();
      index.addSegment(Arrays.copyOf(vectors, 1500));
      index.writer.commit();
      IOUtils.close(index.reader(), index.writer);
      for (int round = 0; round < 25; round++) {
        DirectoryReader reader = DirectoryReader.open(index.directory);
        CountDownLatch searching = new CountDownLatch(20);
        Callable<RuntimeException> search =
            () -> assertThrows(RuntimeException.class, () -> searchForEver(reader, searching));
        List<Future<RuntimeException>> threads = List.of(pool.submit(search), pool.submit(search));
        try (reader) {
          assertTrue(searching.await(60, TimeUnit.SECONDS));
        }
        for (Future<RuntimeException> thread : threads) {
          RuntimeException stop = thread.get();
          // Lucene's mapped input can itself trip over being closed while it is sliced.
          if (!(stop instanceof AlreadyClosedException
              || stop.getStackTrace()[0].getClassName().startsWith("org.apache.lucene.store."))) {
            throw stop;
          }
        }
      }
      index.directory.close();
      assertEquals(idle, registry.ramBytesUsed());
    }
  }
}
