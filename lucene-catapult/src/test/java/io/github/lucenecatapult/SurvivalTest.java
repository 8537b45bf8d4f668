package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.Figures.assertAtMost;
import static io.github.lucenecatapult.TestIndex.FIXED;
import static io.github.lucenecatapult.TestIndex.FROZEN;
import static io.github.lucenecatapult.TestIndex.OFF;
import static io.github.lucenecatapult.TestIndex.Outcome;
import static io.github.lucenecatapult.TestIndex.codec;
import static io.github.lucenecatapult.TestIndex.config;
import static io.github.lucenecatapult.TestIndex.stats;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.SoftDeletesDirectoryReaderWrapper;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.IOUtils;
import org.junit.Test;

/** What a search over the whole index has learned outlives each kind of change to the index. */
public class SurvivalTest {
  private static final String SOFT = "soft";

  private final Topics topics = new Topics(47);

  private TestIndex segments(IndexWriterConfig config, int... sizes) throws IOException {
    TestIndex index = new TestIndex(EUCLIDEAN, config).searchedAsOne();
    for (int size : sizes) {
      index.addSegment(topics.take(size));
    }
    return index;
  }

  @Test
  public void aMergeKeepsNineTenthsOfTheSaving() throws IOException {
    for (int[] sizes : new int[][] {{1500, 1500, 1500, 1500}, {5000, 600, 100, 100}}) {
      try (TestIndex index = segments(config(codec()), sizes)) {
        Supplier<float[]> stream = topics.paraphrases(100);
        index.warm(Topics.many(1500, stream), FIXED);
        index.delete(id -> id % 50 == 0);
        index.merge();
        float[][] queries = Topics.many(150, stream);
        Outcome off = index.run(queries, OFF);
        Outcome carried = index.run(queries, FROZEN);
        CatapultRegistry.shared().clear();
        index.warm(Topics.many(1500, stream), FIXED);
        double saving = off.scored() - index.run(queries, FROZEN).scored();
        assertAtLeast("share of the work saved by learning afresh", 0.5, saving / off.scored());
        assertAtLeast("share of that kept", 0.9, (off.scored() - carried.scored()) / saving);
        assertAtLeast("recall", off.recall() - 0.01, carried.recall());
      }
    }
  }

  @Test
  public void aRepeatAfterARefreshCostsLittleAndFindsWhatHasArrived() throws IOException {
    try (TestIndex index = segments(config(codec()), 3000, 1000, 1000)) {
      float[][] queries = topics.take(40);
      Outcome cold = index.run(queries, FIXED);
      for (double distance : new double[] {0.2, 0.1}) {
        int first = index.vectors.size();
        index.addSegment(
            Arrays.stream(queries).map(q -> topics.near(q, distance)).toArray(float[][]::new));
        if (distance < 0.2) {
          index.merge();
        }
        Outcome again = index.run(queries, FIXED);
        assertAtLeast("recall", cold.recall() - 0.005, again.recall());
        // The entries have not seen all of the merged segment, so they are only starting points.
        assertAtMost(
            "share of the work", distance < 0.2 ? 0.75 : 0.2, again.scored() / cold.scored());
        for (int i = 0; i < queries.length; i++) {
          assertEquals(first + i, index.search(queries[i], 10, FIXED).getFirst().id());
        }
      }
    }
  }

  @Test
  public void aFilterIsKnownAgainAfterDeletesAmongItsMatchesButMustBeProvedAfterAMerge()
      throws IOException {
    for (int last : new int[] {3500, 1600}) {
      try (TestIndex index = segments(config(codec()), 1500, 1500, 1500)) {
        float[][] queries = topics.take(40);
        IntPredicate matches = id -> id >= 1000 && id <= last;
        Function<float[], Query> filtered =
            q -> index.query(q, 10, IntPoint.newRangeQuery("id", 1000, last), FIXED);
        index.run(queries, 10, matches, filtered);
        index.delete(id -> id % 200 == 0);
        assertAtLeast("recall", 0.99, index.run(queries, 10, matches, filtered).recall());
        assertAtLeast("replays after deletes", 32, stats().replays());
        long replays = stats().replays();
        index.merge();
        for (int round = 0; round < 2; round++) {
          assertAtLeast("recall", 0.99, index.run(queries, 10, matches, filtered).recall());
          assertEquals("replays after a merge", 40L * round, stats().replays() - replays);
        }
      }
    }
  }

  @Test
  public void softDeletesAreNoFilterInEitherSearcher() throws IOException {
    for (boolean whole : new boolean[] {false, true}) {
      try (TestIndex index = new TestIndex(EUCLIDEAN, config(codec()).setSoftDeletesField(SOFT))) {
        for (float[] vector : topics.take(2000)) {
          index.add(vector, new StringField("key", "k" + index.vectors.size(), Field.Store.NO));
        }
        float[][] queries = topics.take(40);
        List<IndexReader> readers = new ArrayList<>();
        for (int round = 0; round < 3; round++) {
          index.writer.updateDocValues(
              new Term("key", "k" + round), new NumericDocValuesField(SOFT, 1));
          index.writer.commit();
          index.vectors.set(round, null);
          readers.add(
              new SoftDeletesDirectoryReaderWrapper(DirectoryReader.open(index.directory), SOFT));
          (whole ? index.searchedAsOne() : index).use(readers.getLast());
          assertAtLeast("recall", 0.98, index.run(queries, FIXED).recall());
        }
        assertAtLeast("replays", 75, stats().replays());
        IOUtils.close(readers);
      }
    }
  }

  @Test
  public void aReaderMayBeClosedBeforeTheNextOneOpens() throws IOException {
    for (boolean whole : new boolean[] {false, true}) {
      try (TestIndex index = new TestIndex(EUCLIDEAN, config(codec()).setReaderPooling(false))) {
        for (int id = 0; id < 3000; id++) {
          index.add(topics.next());
          if (id % 1000 == 999) {
            index.writer.commit();
          }
        }
        float[][] queries = topics.take(40);
        double[] scored = new double[3];
        for (int round = 0; round < scored.length; round++) {
          try (DirectoryReader reader = DirectoryReader.open(index.directory)) {
            (whole ? index.searchedAsOne() : index).use(reader);
            scored[round] = index.run(queries, FIXED).scored();
          }
          if (round == 1) {
            index.writer.forceMerge(1);
            index.writer.commit();
          }
        }
        assertAtMost("share of the work, reopened", 0.1, scored[1] / scored[0]);
        assertAtMost("share of the work, merged meanwhile", 0.2, scored[2] / scored[0]);
      }
    }
  }

  @Test
  public void whatAPlainSearcherHasLearnedIsTakenOver() throws IOException {
    try (TestIndex index = new TestIndex()) {
      index.addSegment(topics.take(2000));
      index.addSegment(topics.take(1000));
      float[][] queries = topics.take(40);
      Outcome cold = index.run(queries, FIXED);
      index.searchedAsOne().refresh();
      Outcome warm = index.run(queries, FIXED);
      assertAtLeast("recall", cold.recall() - 0.01, warm.recall());
      assertAtMost("share of the work", 0.3, warm.scored() / cold.scored());
    }
  }
}
