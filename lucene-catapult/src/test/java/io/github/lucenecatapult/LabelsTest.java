package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.Figures.assertAtMost;
import static io.github.lucenecatapult.TestIndex.FIELD;
import static io.github.lucenecatapult.TestIndex.LEARNING;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import io.github.lucenecatapult.codec.StoredGraphs;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.document.BinaryDocValuesField;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.document.KeywordField;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.document.SortedDocValuesField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.IndexableField;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermInSetQuery;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.tests.util.TestUtil;
import org.apache.lucene.util.BytesRef;
import org.junit.Test;

/** Label graphs: when they are built, which filters reach them, and what happens without them. */
public class LabelsTest {
  private static final int SIZE = 12_000;
  private static final String TAG = "tag";

  /** The low degree makes a walk cheaper than a scan in labels of a few thousand vectors. */
  private static final CatapultSettings SETTINGS =
      CatapultSettings.DEFAULT.withMaxDegree(12).withBuildBeamWidth(48).withLabelField(FIELD, TAG);

  private static final CatapultSearchStrategy STRATEGY = LEARNING.withBeamWidth(32);
  private static final Map<String, IntPredicate> TAGS =
      new TreeMap<>(
          Map.of(
              "a",
              id -> id % 5 == 0,
              "b",
              id -> id % 5 == 1,
              "c",
              id -> id % 7 < 3,
              "rare",
              id -> id % 100 == 3));

  private final Topics topics = new Topics(21);

  private static TestIndex open() throws IOException {
    return new TestIndex(EUCLIDEAN, TestIndex.config(TestIndex.codec(SETTINGS)));
  }

  private static Query term(String tag) {
    return new TermQuery(new Term(TAG, tag));
  }

  private void addTagged(TestIndex index, int count) throws IOException {
    for (int i = 0; i < count; i++) {
      int id = index.vectors.size();
      index.add(
          topics.next(4 * (id % 5) + id / 5 % 4),
          TAGS.keySet().stream()
              .filter(tag -> TAGS.get(tag).test(id))
              .map(tag -> new KeywordField(TAG, tag, Field.Store.NO))
              .toArray(IndexableField[]::new));
    }
    index.refresh();
  }

  /** Checks the recall of both queries, the stock one's plan in the stats, and ours explained. */
  private void assertPlan(TestIndex index, String plan, Query filter, IntPredicate accepts)
      throws IOException {
    CatapultRegistry.shared().clear();
    float[][] queries = topics.take(25);
    assertAtLeast(
        filter + ", recall",
        0.9,
        index.run(queries, 10, accepts, q -> index.query(q, 10, filter, STRATEGY)).recall());
    double labelWalks = TestIndex.stats().labelWalks() / (double) queries.length;
    if (plan.startsWith("label walk")) {
      assertAtLeast(filter + ", " + TestIndex.stats() + ", share of label walks", 0.8, labelWalks);
    } else {
      assertEquals(0, labelWalks, 0);
    }
    float[] member =
        index.vectors.get(
            IntStream.range(0, SIZE)
                .filter(id -> accepts.test(id) && index.vectors.get(id) != null)
                .findFirst()
                .orElseThrow());
    Query query =
        new CatapultKnnQuery(FIELD, member, 10, filter, STRATEGY.withMode(CatapultMode.OFF));
    Explanation explanation =
        index.searcher().explain(query, index.searcher().search(query, 1).scoreDocs[0].doc);
    assertTrue(explanation.toString(), explanation.getDescription().startsWith("plan: " + plan));
  }

  @Test
  public void everyWayToWriteALabelFilterWalksInsideItAfterFlushAndMerge() throws IOException {
    try (TestIndex index = open()) {
      addTagged(index, SIZE);
      IntPredicate a = TAGS.get("a");
      for (int pass = 0; pass < 2; pass++) {
        assertEquals(Set.of("a", "b", "c"), StoredGraphs.labels(index.leaf()));
        StoredGraphs.assertReachable(index.reader());
        assertPlan(index, "label walk in [a]", term("a"), a);
        assertPlan(index, "label walk in [c]", KeywordField.newExactQuery(TAG, "c"), TAGS.get("c"));
        List<BytesRef> both = List.of(new BytesRef("a"), new BytesRef("b"));
        assertPlan(index, "label walk in [", new TermInSetQuery(TAG, both), a.or(TAGS.get("b")));
        List<BytesRef> withRare = List.of(new BytesRef("a"), new BytesRef("rare"));
        assertPlan(
            index,
            "label walk in [a]",
            KeywordField.newSetQuery(TAG, withRare),
            a.or(TAGS.get("rare")));
        Query required =
            new BooleanQuery.Builder()
                .add(term("a"), Occur.FILTER)
                .add(IntPoint.newRangeQuery("id", 0, 1999), Occur.MUST_NOT)
                .build();
        assertPlan(index, "label walk in [a]", required, a.and(id -> id >= 2000));
        assertPlan(index, "scan", term("rare"), TAGS.get("rare"));
        if (pass == 0) {
          addTagged(index, 900);
          index.delete(id -> id % 31 == 0);
          index.builds.clear();
          index.merge();
          assertEquals(4, index.builds.size());
          assertTrue(
              index.builds.toString(),
              index.builds.stream().anyMatch(line -> line.startsWith("label a of field")));
          assertTrue(
              index.builds.toString(),
              index.builds.stream().noneMatch(line -> line.endsWith("reused 0")));
        }
      }
    }
  }

  @Test
  public void labelsThatRecurAtFixedIntervalsAreToldApart() throws IOException {
    try (TestIndex index = open()) {
      for (int id = 0; id < SIZE; id++) {
        index.add(
            topics.next(4 * (id % 3) + id / 3 % 4),
            new KeywordField(TAG, id % 3 == 0 ? "a" : "none", Field.Store.NO),
            new KeywordField(TAG, id % 5 < 2 ? "c" : "none", Field.Store.NO));
      }
      index.refresh();
      assertPlan(index, "label walk in [a]", term("a"), id -> id % 3 == 0);
    }
  }

  @Test
  public void aFilterThatOutgrowsItsLabelLosesNoDocument() throws IOException {
    try (TestIndex index = open()) {
      int size = 7000;
      for (int id = 0; id < size; id++) {
        index.add(
            topics.next(),
            new SortedDocValuesField(TAG, new BytesRef(id % 3 == 0 ? "first" : "others")),
            new StringField("key", "k" + id, Field.Store.NO),
            new NumericDocValuesField("owner", id % 3));
      }
      index.refresh();
      Query filter = NumericDocValuesField.newSlowExactQuery("owner", 0);
      assertPlan(index, "label walk in [first]", filter, id -> id % 3 == 0);
      for (int id = 0; id < 200; id++) {
        index.writer.updateNumericDocValue(new Term("key", "k" + id), "owner", (id + 2) % 3);
      }
      index.refresh();
      IntPredicate owned = id -> id % 3 == (id < 200 ? 1 : 0);
      assertPlan(index, "label walk in [first]", filter, owned);
      for (int id = 1; id < 200; id += 3) {
        assertEquals(
            id,
            index
                .hits(index.query(index.vectors.get(id), 10, filter, STRATEGY), 1)
                .getFirst()
                .id());
      }
    }
  }

  @Test
  public void tenThousandZipfLabelsCostLittleAndEachHasGoodRecall() throws IOException {
    Random random = new Random(22);
    List<int[]> tags = new ArrayList<>();
    try (TestIndex index = open()) {
      for (int id = 0; id < 10_000; id++) {
        tags.add(
            IntStream.concat(
                    IntStream.of(id),
                    IntStream.generate(() -> Topics.zipf(random, 10_000)).limit(6))
                .toArray());
        index.add(
            topics.next(),
            Arrays.stream(tags.getLast())
                .mapToObj(tag -> new KeywordField(TAG, "t" + tag, Field.Store.NO))
                .toArray(IndexableField[]::new));
      }
      index.refresh();
      assertEquals(10_000, index.leaf().terms(TAG).size());
      assertFalse(StoredGraphs.labels(index.leaf()).isEmpty());
      assertAtMost("graphs built for 10,000 labels", 10, index.builds.size());
      long bytes =
          ((CodecReader) index.leaf())
              .getVectorReader()
              .getOffHeapByteSize(index.leaf().getFieldInfos().fieldInfo(FIELD))
              .get("cvg");
      assertAtMost(
          "graph bytes, over those without labels",
          2.5,
          bytes / (10_000.0 * SETTINGS.maxDegree() * Integer.BYTES));
      for (int tag : new int[] {0, 1, 2, 3, 5, 10, 30, 100, 1000, 9999}) {
        IntPredicate tagged = id -> Arrays.stream(tags.get(id)).anyMatch(each -> each == tag);
        assertAtLeast(
            "label of rank " + tag,
            0.9,
            index
                .run(
                    topics.take(15), 10, tagged, q -> index.query(q, 10, term("t" + tag), LEARNING))
                .recall());
      }
    }
  }

  @Test
  public void aLabelFieldThatIsMissingOrOfTheWrongTypeIsDoneWithout() throws IOException {
    List<IndexableField> wrong =
        List.of(
            new StringField("other", "a", Field.Store.NO),
            new StringField(TAG, "a", Field.Store.NO),
            new NumericDocValuesField(TAG, 1),
            new BinaryDocValuesField(TAG, new BytesRef("a")));
    for (IndexableField field : wrong) {
      try (TestIndex index = open()) {
        for (int id = 0; id < 1200; id++) {
          index.add(topics.next(), field);
          if (id == 600) {
            index.refresh();
          }
        }
        index.merge();
        assertEquals(1200, index.reader().numDocs());
        assertEquals(Set.of(), StoredGraphs.labels(index.leaf()));
        assertEquals(
            3,
            index.builds.stream()
                .filter(line -> line.startsWith("no labels: field tag needs SORTED"))
                .count());
        assertPlan(index, "scan", IntPoint.newRangeQuery("id", 0, 399), id -> id < 400);
      }
    }
  }

  @Test
  public void labelsBeginAtTheFirstMergeUnderAnotherCodecAndMayBeAbsentFromSegments()
      throws IOException {
    Codec other = TestUtil.alwaysKnnVectorsFormat(new CatapultVectorsFormat(SETTINGS));
    try (TestIndex index = new TestIndex(EUCLIDEAN, TestIndex.config(other))) {
      addTagged(index, 5400);
      assertEquals(Set.of(), StoredGraphs.labels(index.leaf()));
      index.addSegment(topics.take(600));
      index.merge();
      assertEquals(Set.of("c"), StoredGraphs.labels(index.leaf()));
      StoredGraphs.assertReachable(index.reader());
      assertPlan(index, "label walk in [c]", term("c"), TAGS.get("c").and(id -> id < 5400));
      assertAtLeast("all documents", 0.9, index.run(topics.take(20), LEARNING).recall());
    }
  }
}
