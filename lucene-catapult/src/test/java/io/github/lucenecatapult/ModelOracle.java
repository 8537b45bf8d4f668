package io.github.lucenecatapult;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import io.github.lucenecatapult.ModelCorpus.Point;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.MultiBits;
import org.apache.lucene.index.MultiDocValues;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.FixedBitSet;
import org.apache.lucene.util.LongHeap;

/** Exact search of one reader, for one kind of query. */
final class ModelOracle {
  /** Lucene's kernels add in different orders, so exact scores differ in their last bits. */
  private static final float ROUNDING = 1e-5f;

  private final ModelCorpus corpus;
  private final ModelKind kind;
  private final Bits live;
  private final long[] ids;
  private final long[] prices;

  /** The ids of the documents that may be hits. An id is there twice if it was imported twice. */
  private final int[] eligible;

  private final Map<Point, Float> kthScores = new HashMap<>();

  ModelOracle(ModelCorpus corpus, IndexReader reader, ModelKind kind) throws IOException {
    this.corpus = corpus;
    this.kind = kind;
    live = MultiBits.getLiveDocs(reader);
    ids = values(reader, ModelCorpus.ID);
    prices = values(reader, ModelCorpus.PRICE);
    eligible =
        IntStream.range(0, reader.maxDoc())
            .filter(doc -> isLive(doc) && passes(doc) && corpus.hasVector(id(doc)))
            .map(this::id)
            .toArray();
  }

  private static long[] values(IndexReader reader, String field) throws IOException {
    long[] values = new long[reader.maxDoc()];
    NumericDocValues cursor = MultiDocValues.getNumericValues(reader, field);
    for (int doc = 0; doc < values.length; doc++) {
      assertTrue(cursor.advanceExact(doc));
      values[doc] = cursor.longValue();
    }
    return values;
  }

  /** Checks what must hold of every answer, and returns its recall with ties counted as hits. */
  double recall(Point target, ScoreDoc[] hits) {
    assertEquals("hits", Math.min(kind.k, eligible.length), hits.length);
    FixedBitSet seen = new FixedBitSet(ids.length);
    int found = 0;
    for (ScoreDoc hit : hits) {
      assertFalse("a hit comes twice", seen.getAndSet(hit.doc));
      assertTrue("a hit is deleted or hidden", isLive(hit.doc));
      assertTrue("a hit fails the filter", passes(hit.doc));
      assertTrue("a hit has no vector", corpus.hasVector(id(hit.doc)));
      float exact = corpus.score(target, id(hit.doc));
      assertEquals("score", exact, hit.score, ROUNDING);
      found += exact + ROUNDING >= kthScores.computeIfAbsent(target, this::kthScore) ? 1 : 0;
    }
    return hits.length == 0 ? 1 : found / (double) hits.length;
  }

  private float kthScore(Point target) {
    LongHeap best = new LongHeap(kind.k);
    for (int id : eligible) {
      // Scores are never negative, so their bits are in their order.
      best.insertWithOverflow(Float.floatToIntBits(corpus.score(target, id)));
    }
    return Float.intBitsToFloat((int) best.top());
  }

  private int id(int doc) {
    return (int) ids[doc];
  }

  private boolean isLive(int doc) {
    return live == null || live.get(doc);
  }

  private boolean passes(int doc) {
    return kind.filter.condition().holds(id(doc), prices[doc]);
  }
}
