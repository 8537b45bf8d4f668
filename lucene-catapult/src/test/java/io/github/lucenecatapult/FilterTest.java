package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.Figures.assertAtMost;
import static io.github.lucenecatapult.TestIndex.FIELD;
import static io.github.lucenecatapult.TestIndex.LEARNING;
import static io.github.lucenecatapult.TestIndex.OFF;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeFalse;

import io.github.lucenecatapult.CatapultRegistry.FieldStats;
import io.github.lucenecatapult.codec.WriteSettings;
import io.github.lucenecatapult.graph.GraphShape;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.document.KeywordField;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;
import org.junit.runners.Parameterized.Parameters;

/** Filters on the stock query, with and without a label field. */
@RunWith(Parameterized.class)
public class FilterTest {
  private final boolean labelled;
  private final Topics topics = new Topics(19);
  private final Random random = new Random(20);

  /** A filter, and the same as a test of ids. */
  private record Filter(Query query, IntPredicate accepts) {
    Filter with(Occur own, Filter other, Occur others, IntPredicate result) {
      return new Filter(
          new BooleanQuery.Builder().add(query, own).add(other.query, others).build(), result);
    }
  }

  private final List<Integer> colours = new ArrayList<>();
  private final List<Integer> prices = new ArrayList<>();

  public FilterTest(boolean labelled) {
    this.labelled = labelled;
  }

  @Parameters(name = "labelled={0}")
  public static List<Boolean> labelled() {
    return List.of(false, true);
  }

  private TestIndex open() throws IOException {
    // With a low degree and label size, an index of this size takes every plan.
    Map<String, String> labels = labelled ? Map.of(FIELD, "colour") : Map.of();
    KnnVectorsFormat format =
        new CatapultVectorsFormat(
            new WriteSettings(new GraphShape(16, 48, 1.2f), labels, 512, 256));
    return new TestIndex(EUCLIDEAN, TestIndex.config(TestIndex.codec(format)));
  }

  /** Colours follow Zipf's law, and each has topics of its own, so most are far from a query. */
  private void addSegment(TestIndex index, int size) throws IOException {
    for (int i = 0; i < size; i++) {
      int colour = Topics.zipf(random, 8);
      colours.add(colour);
      prices.add(random.nextInt(100));
      index.add(
          random.nextInt(20) == 0 ? null : topics.next(4 * colour + random.nextInt(4)),
          new KeywordField("colour", "c" + colour, Field.Store.NO),
          new StringField("key", "k" + index.vectors.size(), Field.Store.NO),
          new NumericDocValuesField("price", prices.getLast()));
    }
    index.refresh();
  }

  private Filter colour(int colour) {
    return new Filter(
        new TermQuery(new Term("colour", "c" + colour)), id -> colours.get(id) == colour);
  }

  private static Filter ids(int from, int to) {
    return new Filter(IntPoint.newRangeQuery("id", from, to), id -> id >= from && id <= to);
  }

  private Filter randomFilter(int depth) {
    int kind = random.nextInt(depth == 0 ? 3 : 7);
    if (kind == 0) {
      return colour(Topics.zipf(random, 9));
    } else if (kind == 1) {
      int from = random.nextInt(colours.size());
      return ids(from, from + (int) Math.pow(colours.size(), random.nextDouble()));
    } else if (kind == 2) {
      int most = random.nextInt(100);
      return new Filter(
          NumericDocValuesField.newSlowRangeQuery("price", 0, most), id -> prices.get(id) <= most);
    }
    Filter a = kind == 6 ? ids(0, Integer.MAX_VALUE) : randomFilter(depth - 1);
    Filter b = randomFilter(depth - 1);
    return switch (kind) {
      case 3 -> a.with(Occur.FILTER, b, Occur.MUST, a.accepts().and(b.accepts()));
      case 4 -> a.with(Occur.SHOULD, b, Occur.SHOULD, a.accepts().or(b.accepts()));
      default -> a.with(Occur.FILTER, b, Occur.MUST_NOT, a.accepts().and(b.accepts().negate()));
    };
  }

  private static double recall(
      TestIndex index, float[][] queries, int k, Filter filter, CatapultSearchStrategy strategy)
      throws IOException {
    return index
        .run(queries, k, filter.accepts(), q -> index.query(q, k, filter.query(), strategy))
        .recall();
  }

  @Test
  public void randomFiltersHoldThroughDeletesUpdatesAndMerges() throws IOException {
    try (TestIndex index = open()) {
      addSegment(index, 6000);
      float[][] questions = topics.take(6);
      List<Filter> filters = Stream.generate(() -> randomFilter(2)).limit(24).toList();
      for (int round = 0; round < 5; round++) {
        double recall = 0;
        for (Filter filter : filters) {
          for (CatapultMode mode : CatapultMode.values()) {
            float[] target = questions[random.nextInt(questions.length)];
            float[][] queries = {target, topics.near(target, 0.1)};
            int k = List.of(1, 10, 10, 70).get(random.nextInt(4));
            recall += recall(index, queries, k, filter, LEARNING.withMode(mode).withBeamWidth(32));
          }
        }
        assertAtLeast("random filters, round " + round, 0.95, recall / (3 * filters.size()));
        for (int i = 0; i < 200; i++) {
          int id = random.nextInt(prices.size());
          prices.set(id, random.nextInt(100));
          index.writer.updateNumericDocValue(new Term("key", "k" + id), "price", prices.get(id));
        }
        int doomed = round;
        index.delete(id -> id % 17 == doomed);
        if (round % 2 == 0) {
          addSegment(index, 600);
        } else {
          index.merge();
        }
      }
      FieldStats stats = TestIndex.stats();
      assertTrue(
          stats.toString(), stats.scans() > 0 && stats.graphWalks() > 0 && stats.replays() > 0);
    }
  }

  @Test
  public void filtersOfAnySizeAndPlaceGiveAllTheirHits() throws IOException {
    try (TestIndex index = open()) {
      addSegment(index, 7000);
      float[][] queries = topics.take(20);
      for (int matches : new int[] {0, 1, 9, 10, 11, 1000, 3500, 6300}) {
        assertAtLeast(
            matches + " matches",
            matches < 20 ? 1 : 0.9,
            recall(index, queries, 10, ids(1, matches), LEARNING));
      }
      for (int colour = 0; colour < 8; colour++) {
        int elsewhere = 4 * ((colour + 1) % 8);
        float[][] far = Topics.many(20, () -> topics.next(elsewhere));
        assertAtLeast(
            "colour " + colour + ", far", 0.9, recall(index, far, 10, colour(colour), LEARNING));
        assertAtLeast(
            "colour " + colour + ", anywhere",
            0.9,
            recall(index, queries, 10, colour(colour), LEARNING));
      }
      Filter others =
          ids(0, 7000).with(Occur.FILTER, colour(0), Occur.MUST_NOT, id -> colours.get(id) != 0);
      assertAtLeast(
          "all but the query's colour",
          0.9,
          recall(index, Topics.many(20, () -> topics.next(0)), 10, others, LEARNING));

      Query query = new CatapultKnnQuery(FIELD, queries[0], 10, others.query(), OFF);
      assertFalse(index.searcher().explain(query, 0).toString().contains("by Lucene"));
    }
  }

  @Test
  public void aScatteredFilterIsWalkedAtAFractionOfAScan() throws IOException {
    assumeFalse("no label is involved", labelled);
    try (TestIndex index = new TestIndex()) {
      for (int id = 0; id < 30_000; id++) {
        index.add(topics.next(), new StringField("share", "s" + id % 6, Field.Store.NO));
      }
      index.refresh();
      Query filter = new TermQuery(new Term("share", "s0"));
      TestIndex.Outcome outcome =
          index.run(
              topics.take(100),
              10,
              id -> id % 6 == 0,
              q -> index.query(q, 10, filter, OFF.withBeamWidth(20)));
      assertAtLeast("a scattered filter, recall", 0.95, outcome.recall());
      assertAtMost("a scattered filter, share of a scan", 0.33, outcome.scored() / 5000);
    }
  }

  @Test
  public void tenantsWithTheSameQueryKeepTheirOwnHitsAndCatapults() throws IOException {
    try (TestIndex index = open()) {
      addSegment(index, 4000);
      List<Filter> tenants = List.of(ids(0, 1999), ids(2000, 3999), ids(1000, 2999));
      float[][] queries = topics.take(20);
      for (CatapultMode mode : List.of(CatapultMode.BEST_HIT, CatapultMode.NEIGHBORHOOD)) {
        index.warm(queries, LEARNING.withMode(mode));
        for (int pass = 0; pass < 2; pass++) {
          for (Filter tenant : tenants) {
            assertAtLeast(
                "a tenant, " + mode,
                0.95,
                recall(index, queries, 10, tenant, LEARNING.withMode(mode)));
          }
        }
      }
      assertEquals(
          "only a tenant's own repeats are replayed",
          (long) tenants.size() * queries.length,
          TestIndex.stats().replays());
    }
  }
}
