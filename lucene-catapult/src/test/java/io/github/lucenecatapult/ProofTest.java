package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.Figures.assertAtMost;
import static io.github.lucenecatapult.TestIndex.FIELD;
import static io.github.lucenecatapult.TestIndex.FIXED;
import static io.github.lucenecatapult.TestIndex.LEARNING;
import static io.github.lucenecatapult.TestIndex.OFF;
import static io.github.lucenecatapult.TestIndex.codec;
import static io.github.lucenecatapult.TestIndex.config;
import static io.github.lucenecatapult.TestIndex.stats;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortField;
import org.apache.lucene.search.Weight;
import org.junit.Test;

/** An entry spares a search work only where it can prove that nothing has changed. */
public class ProofTest {
  private final Topics topics = new Topics(67);

  @Test
  public void aFilterIsKnownByItsMatchesAndNeverByItsText() throws IOException {
    try (TestIndex index = new TestIndex().searchedAsOne()) {
      index.addSegment(topics.take(1500));
      index.addSegment(topics.take(600));
      float[][] queries = topics.take(20);
      // The same matches in other words, and then the same in all but the smaller segment.
      List<Query> filters =
          List.of(
              new Wordless(IntPoint.newRangeQuery("id", 500, 1800)),
              NumericDocValuesField.newSlowRangeQuery("id", 500, 1800),
              new Wordless(IntPoint.newRangeQuery("id", 500, 2099)));
      for (int i = 0; i < filters.size(); i++) {
        Query filter = filters.get(i);
        int last = i < 2 ? 1800 : 2099;
        assertAtLeast(
            "recall",
            0.99,
            index
                .run(
                    queries,
                    10,
                    id -> id >= 500 && id <= last,
                    q -> index.query(q, 10, filter, FIXED))
                .recall());
        assertEquals("replays", i == 0 ? 0 : queries.length, stats().replays());
      }
    }
  }

  /** Stands for a long access list, whose text would cost more than the search. */
  private static final class Wordless extends Query {
    private final Query inner;

    Wordless(Query inner) {
      this.inner = inner;
    }

    @Override
    public Weight createWeight(IndexSearcher searcher, ScoreMode mode, float boost)
        throws IOException {
      return inner.createWeight(searcher, mode, boost);
    }

    @Override
    public String toString(String field) {
      throw new AssertionError("a filter was put into words");
    }

    @Override
    public void visit(QueryVisitor visitor) {
      visitor.visitLeaf(this);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Wordless that && inner.equals(that.inner);
    }

    @Override
    public int hashCode() {
      return 0;
    }
  }

  @Test
  public void aMergeIntoFewerBitsIsNotTakenForTheSameVectors() throws IOException {
    for (int bits : new int[] {32, 8}) {
      AtomicReference<CatapultSettings> settings = new AtomicReference<>(CatapultSettings.DEFAULT);
      Codec codec =
          new CatapultCodec(Codec.getDefault(), field -> new CatapultVectorsFormat(settings.get()));
      try (TestIndex index = new TestIndex(EUCLIDEAN, config(codec)).searchedAsOne()) {
        index.addSegment(topics.take(600));
        index.addSegment(topics.take(600));
        float[][] queries = topics.take(20);
        index.warm(queries, FIXED);
        settings.set(CatapultSettings.DEFAULT.withVectorBits(bits));
        index.merge();
        long used = stats().catapultHits();
        index.warm(queries, FIXED);
        assertEquals(bits == 32 ? queries.length : 0, stats().replays());
        assertEquals(queries.length, stats().catapultHits() - used);
      }
    }
  }

  @Test
  public void aFewNewVectorsThatHoldAllTheHitsAreSearchedInFull() throws IOException {
    Random random = new Random(68);
    try (TestIndex index =
        new TestIndex(EUCLIDEAN, config(codec(CatapultSettings.DEFAULT.withMaxDegree(8))))
            .searchedAsOne()) {
      index.addSegment(topics.take(16_000));
      // The queries are far from all that, and a small new segment is on their topic.
      float[] centre = Topics.times(3, Topics.unit(Topics.gaussian(random, Topics.DIMENSION, 1)));
      Supplier<float[]> fresh = () -> topics.near(centre, 1);
      float[][] queries = Topics.many(60, fresh);
      index.warm(queries, FIXED);
      index.addSegment(Topics.many(600, fresh));
      double alone =
          index.run(queries, FIXED.withMode(CatapultMode.BEST_HIT).withLearning(false)).recall();
      assertAtLeast("recall", alone - 0.02, index.run(queries, FIXED).recall());
      assertAtLeast("narrowed", 10, stats().narrowed());
    }
  }

  @Test
  public void aSortedSearchFindsItsHitsAgainForTheirScores() throws IOException {
    Random random = new Random(69);
    Supplier<float[]> hard = () -> Topics.gaussian(random, Topics.DIMENSION, 1);
    Sort sort = new Sort(new SortField("id", SortField.Type.INT));
    try (TestIndex index = new TestIndex()) {
      index.addSegment(Topics.many(3000, hard));
      index.addSegment(Topics.many(1500, hard));
      index.delete(id -> id % 50 == 0);
      for (CatapultMode mode : CatapultMode.values()) {
        CatapultRegistry.shared().clear();
        // Links, entries and the beam's width all change while these run.
        List<IndexSearcher> searchers =
            List.of(index.searcher(), new CatapultSearcher(index.reader()));
        CatapultSearchStrategy strategy = LEARNING.withMode(mode).withTargetRecall(0.8);
        for (int i = 0; i < 600; i++) {
          Query query =
              i % 3 == 0
                  ? new CatapultKnnQuery(FIELD, hard.get(), 10, null, strategy)
                  : index.query(hard.get(), 10, null, strategy);
          assertEquals(10, searchers.get(i % 2).search(query, 10, sort, true).scoreDocs.length);
        }
      }
    }
  }

  @Test
  public void aReaderThatStillSeesDeletedVectorsGetsThemFromAReplay() throws IOException {
    try (TestIndex index = new TestIndex().searchedAsOne()) {
      index.addSegment(topics.take(3000));
      DirectoryReader whole = (DirectoryReader) index.reader();
      float[][] queries = topics.take(40);
      double alone = index.run(queries, OFF.withBeamWidth(64)).recall();
      index.use(Wrappers.showing(whole, id -> id % 3 > 0));
      index.warm(queries, FIXED);
      index.use(whole);
      TestIndex.Outcome replayed = index.run(queries, FIXED);
      assertEquals(queries.length, stats().replays());
      assertAtLeast("recall", alone, replayed.recall());
      assertAtMost("scored", 12, replayed.scored());
    }
  }

  /** The ids of the documents, nearest to the query first. */
  private static List<Integer> byDistance(TestIndex index, float[] query, int size) {
    return IntStream.range(0, size)
        .boxed()
        .sorted(Comparator.comparingDouble(id -> -index.score(query, id)))
        .toList();
  }

  private static double recall(TestIndex index, float[] query) throws IOException {
    return index.run(new float[][] {query}, FIXED).recall();
  }

  @Test
  public void aRepeatLooksPastAnyNumberOfDeletedNeighbors() throws IOException {
    try (TestIndex index = new TestIndex().searchedAsOne()) {
      index.addSegment(topics.take(4000));
      float[] query = topics.next();
      index.delete(byDistance(index, query, 4000).subList(0, 70)::contains);
      assertAtLeast("first", 0.9, recall(index, query));
      index.addSegment(topics.take(60));
      assertAtLeast("repeat", 0.9, recall(index, query));
      assertAtLeast("replay", 0.9, recall(index, query));
    }
  }

  @Test
  public void aRepeatWhoseHitsKeepBeingDeletedFindsTheNextOnes() throws IOException {
    try (TestIndex index = new TestIndex().searchedAsOne()) {
      index.addSegment(topics.take(4000));
      float[] query = topics.next();
      List<Integer> nearest = byDistance(index, query, 4000);
      for (int round = 1; round <= 6; round++) {
        assertAtLeast("round " + round, 0.9, recall(index, query));
        index.delete(nearest.subList(0, 10 * round)::contains);
        index.addSegment(topics.take(40));
      }
    }
  }

  @Test
  public void aJoinedEntryClaimsOnlyTheLeastEffortOfItsParts() throws IOException {
    try (TestIndex index = new TestIndex()) {
      float[][] queries = topics.take(20);
      index.addSegment(topics.take(3000));
      index.warm(queries, FIXED.withBeamWidth(300));
      index.addSegment(topics.take(2500));
      index.warm(queries, FIXED.withBeamWidth(10));
      index.merge();
      long replays = stats().replays();
      index.warm(queries, FIXED.withBeamWidth(300));
      assertEquals(replays, stats().replays());
    }
  }

  @Test
  public void aChainOfRepeatsNeverClaimsAWiderBeamThanItWalkedWith() throws IOException {
    try (TestIndex index = new TestIndex().searchedAsOne()) {
      float[][] query = topics.take(1);
      index.addSegment(topics.take(4000));
      for (int width : new int[] {64, 90, 130}) {
        long narrowed = width == 64 ? 0 : stats().narrowed();
        index.warm(query, FIXED.withBeamWidth(width));
        assertEquals("at " + width, width == 90 ? 1 : 0, stats().narrowed() - narrowed);
        index.addSegment(topics.take(40));
      }
    }
  }
}
