package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.TestIndex.FIELD;
import static io.github.lucenecatapult.TestIndex.FROZEN;
import static io.github.lucenecatapult.TestIndex.LEARNING;
import static io.github.lucenecatapult.TestIndex.OFF;
import static io.github.lucenecatapult.TestIndex.codec;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotNull;

import com.carrotsearch.randomizedtesting.generators.RandomPicks;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.concurrent.atomic.LongAdder;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.MultiBits;
import org.apache.lucene.index.MultiDocValues;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.Term;
import org.apache.lucene.index.TieredMergePolicy;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.SearcherManager;
import org.apache.lucene.store.AlreadyClosedException;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.tests.store.MockDirectoryWrapper;
import org.apache.lucene.tests.util.LuceneTestCase;
import org.apache.lucene.util.Bits;

/**
 * Random adds, updates, deletes, merges, reopens and closes, while threads search and the budget
 * evicts. Each answer is held against an exact search of the reader that gave it.
 */
public class ChurnTest extends LuceneTestCase {
  private static final int GROUPS = 8;

  private final CatapultRegistry registry = CatapultRegistry.shared();
  private final AtomicReference<SearcherManager> manager = new AtomicReference<>();
  private final DoubleAdder recall = new DoubleAdder();
  private final LongAdder queries = new LongAdder();

  /** By version. An update gives a document a new one, so a stale hit cannot pass for it. */
  private final Map<Integer, float[]> vectors = new ConcurrentHashMap<>();

  private Topics topics;
  private VectorSimilarityFunction similarity;
  private float[][] questions;
  private int keys;

  public void testEveryAnswerIsItsReadersOwn() throws Exception {
    topics = new Topics(random().nextLong(), 24);
    similarity = RandomPicks.randomFrom(random(), VectorSimilarityFunction.values());
    questions = topics.take(30);
    registry.clear();
    long budget = registry.budgetBytes();
    long idle = registry.ramBytesUsed();
    Directory files =
        random().nextBoolean() ? new MMapDirectory(createTempDir()) : new ByteBuffersDirectory();
    // The wrapper fails the test if a file is still open when it is closed.
    try (Directory directory =
            random().nextBoolean() ? new MockDirectoryWrapper(random(), files) : files;
        IndexWriter writer = new IndexWriter(directory, writerConfig());
        ExecutorService threads = Executors.newFixedThreadPool(2)) {
      add(writer, 1500);
      manager.set(new SearcherManager(writer, CatapultSearcher.factory()));
      AtomicBoolean done = new AtomicBoolean();
      List<Future<?>> searchers = new ArrayList<>();
      for (long seed : new long[] {random().nextLong(), random().nextLong()}) {
        searchers.add(threads.submit(() -> searchUntil(done, new Random(seed))));
      }
      try {
        for (int step = atLeast(100);
            step > 0 && searchers.stream().noneMatch(Future::isDone);
            step--) {
          change(writer, budget);
          search(random());
        }
      } finally {
        done.set(true);
        for (Future<?> searcher : searchers) {
          searcher.get();
        }
        manager.get().close();
        registry.setBudgetBytes(budget);
      }
    }
    LinksTest.awaitLinking();
    assertAtLeast("recall", 0.97, recall.sum() / queries.sum());
    assertEquals("bytes left in the registry", idle, registry.ramBytesUsed());
  }

  private IndexWriterConfig writerConfig() {
    TieredMergePolicy merges =
        new TieredMergePolicy().setSegmentsPerTier(4).setFloorSegmentMB(0.01);
    return new IndexWriterConfig()
        .setCodec(codec(CatapultSettings.DEFAULT.withMaxDegree(16).withBuildBeamWidth(48)))
        .setMergePolicy(merges)
        .setSoftDeletesField("soft");
  }

  private void change(IndexWriter writer, long fullBudget) throws IOException {
    switch (random().nextInt(16)) {
      case 0, 1, 2 -> add(writer, 1 + random().nextInt(random().nextInt(4) == 0 ? 700 : 60));
      case 3, 4, 5 -> {
        for (int left = random().nextInt(60); left > 0; left--) {
          int key = random().nextInt(keys);
          if (random().nextBoolean()) {
            writer.updateDocument(term(key), document(key));
          } else {
            writer.softUpdateDocument(
                term(key), document(key), new NumericDocValuesField("soft", 1));
          }
        }
      }
      case 6, 7 -> {
        int from = random().nextInt(keys);
        for (int key = from; key < from + random().nextInt(300); key++) {
          writer.deleteDocuments(term(key));
        }
      }
      case 8 -> writer.forceMerge(1 + random().nextInt(5), false);
      case 9 -> manager.getAndSet(new SearcherManager(writer, CatapultSearcher.factory())).close();
      case 10 -> registry.setBudgetBytes(random().nextInt(600_000));
      case 11 -> registry.setBudgetBytes(fullBudget);
      case 12 -> {
        Path snapshot = createTempFile();
        registry.save(snapshot);
        if (random().nextBoolean()) {
          registry.clear();
        }
        registry.load(snapshot);
      }
      default -> {
        IndexSearcher searcher = manager.get().acquire();
        ((CatapultSearcher) searcher).warm();
        searcher.getIndexReader().decRef();
      }
    }
    if (random().nextInt(4) > 0) {
      manager.get().maybeRefreshBlocking();
    }
  }

  private void add(IndexWriter writer, int count) throws IOException {
    for (int i = 0; i < count; i++) {
      writer.addDocument(document(keys++));
    }
  }

  private static Term term(int key) {
    return new Term("key", Integer.toString(key));
  }

  private Document document(int key) {
    int version = vectors.size();
    vectors.put(version, topics.next());
    Document document = new Document();
    document.add(new StringField("key", term(key).text(), Field.Store.NO));
    document.add(new IntPoint("group", version % GROUPS));
    document.add(new NumericDocValuesField("id", version));
    document.add(new KnnFloatVectorField(FIELD, vectors.get(version), similarity));
    return document;
  }

  private Void searchUntil(AtomicBoolean done, Random random) throws IOException {
    while (!done.get()) {
      search(random);
    }
    return null;
  }

  /** A few queries on one reader, which newer ones overtake meanwhile. */
  private void search(Random random) throws IOException {
    IndexSearcher searcher;
    try {
      searcher = manager.get().acquire();
    } catch (AlreadyClosedException e) {
      return;
    }
    try {
      DirectoryReader reader = (DirectoryReader) searcher.getIndexReader();
      int hidden = random.nextInt(8) == 0 ? 2 + random.nextInt(3) : Integer.MAX_VALUE;
      IndexSearcher chosen =
          hidden == Integer.MAX_VALUE
              ? searcher
              : new CatapultSearcher(Wrappers.showing(reader, version -> version % hidden != 0));
      for (int left = 1 + random.nextInt(8); left > 0; left--) {
        check(chosen, random);
      }
    } finally {
      searcher.getIndexReader().decRef();
    }
  }

  private void check(IndexSearcher searcher, Random random) throws IOException {
    float[] question = questions[Topics.zipf(random, questions.length)];
    float[] target =
        random.nextBoolean()
            ? question
            : Topics.unit(Topics.sum(question, Topics.gaussian(random, 24, 0.03)));
    int k = new int[] {1, 10, 10, 10, 50}[random.nextInt(5)];
    int groups = random.nextBoolean() ? GROUPS : 1 + random.nextInt(GROUPS);
    Query filter = groups == GROUPS ? null : IntPoint.newRangeQuery("group", 0, groups - 1);
    CatapultSearchStrategy strategy =
        List.of(LEARNING, LEARNING, LEARNING, FROZEN, OFF, LEARNING.withMode(CatapultMode.BEST_HIT))
            .get(random.nextInt(6));
    ScoreDoc[] hits =
        searcher.search(new KnnFloatVectorQuery(FIELD, target, k, filter, strategy), k).scoreDocs;

    Map<Integer, Float> exact = new HashMap<>();
    Bits live = MultiBits.getLiveDocs(searcher.getIndexReader());
    NumericDocValues versions = MultiDocValues.getNumericValues(searcher.getIndexReader(), "id");
    for (int doc = 0; doc < searcher.getIndexReader().maxDoc(); doc++) {
      int version = versions.advanceExact(doc) ? (int) versions.longValue() : -1;
      if ((live == null || live.get(doc)) && version % GROUPS < groups) {
        exact.put(doc, similarity.compare(target, vectors.get(version)));
      }
    }
    assertEquals("hits", Math.min(k, exact.size()), hits.length);
    float last =
        exact.values().stream().sorted(Comparator.reverseOrder()).limit(k).reduce(0f, (a, b) -> b);
    int found = 0;
    for (ScoreDoc hit : hits) {
      Float score = exact.remove(hit.doc);
      assertNotNull("a hit is deleted, hidden, filtered out or doubled", score);
      assertEquals("score", score, hit.score, 1e-5f);
      found += score >= last - 1e-6f ? 1 : 0;
    }
    recall.add(hits.length == 0 ? 1 : found / (double) hits.length);
    queries.increment();
  }
}
