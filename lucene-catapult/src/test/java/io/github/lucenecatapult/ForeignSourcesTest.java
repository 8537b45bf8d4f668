package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.TestIndex.FIELD;
import static io.github.lucenecatapult.TestIndex.OFF;
import static org.apache.lucene.index.VectorSimilarityFunction.COSINE;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotNull;

import io.github.lucenecatapult.codec.StoredGraphs;
import java.io.IOException;
import java.util.function.IntPredicate;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.SortingCodecReader;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortField;
import org.junit.Test;

/** Merges from readers that this format did not write, or that it sees through a wrapper. */
public class ForeignSourcesTest {
  private static final Sort REVERSED = new Sort(new SortField("id", SortField.Type.LONG, true));

  private final Topics topics = new Topics(41);

  @Test
  public void aReorderedSourceKeepsALiveValueThatHalvesCannotHold() throws IOException {
    float[] huge = Topics.times(1e7, topics.next());
    assertArrayEquals(huge, firstAfterReordering(huge, topics.next()), 0);
  }

  @Test
  public void aReorderedSourceIsRoundedIfOnlyADeletedValueIsTooLarge() throws IOException {
    float[] plain = topics.next();
    float[] huge = Topics.times(1e7, topics.next());
    assertArrayEquals(TestBits.rounded(plain, 16), firstAfterReordering(plain, huge), 0);
  }

  /** Reverses a segment into 16 bits. Its first and its deleted last document change places. */
  private float[] firstAfterReordering(float[] first, float[] last) throws IOException {
    Codec halves = new CatapultCodec(CatapultSettings.DEFAULT.withVectorBits(16));
    try (TestIndex source = new TestIndex(EUCLIDEAN, TestIndex.config(Codec.getDefault()));
        TestIndex target = new TestIndex(EUCLIDEAN, TestIndex.config(halves))) {
      source.addSegment(first, topics.next(), null, topics.next(), topics.next(), last);
      source.delete(id -> id == 5);
      target.writer.addIndexes(SortingCodecReader.wrap((CodecReader) source.leaf(), REVERSED));
      target.refresh();
      FloatVectorValues stored = target.leaf().getFloatVectorValues(FIELD);
      NumericDocValues ids = target.leaf().getNumericDocValues("id");
      assertEquals(4, stored.size());
      ids.advanceExact(stored.ordToDoc(3));
      assertEquals(0, ids.longValue());
      return stored.vectorValue(3).clone();
    }
  }

  @Test
  public void zeroVectorsOfACosineFieldAreMergedAndStayOutOfTheWay() throws IOException {
    for (int oneIn : new int[] {100, 2}) {
      IntPredicate isZero = id -> id % oneIn == 0;
      try (TestIndex source = new TestIndex(COSINE, TestIndex.config(Codec.getDefault()));
          TestIndex index = new TestIndex(COSINE, TestIndex.config(TestIndex.codec()))) {
        source.addSegment(topics.take(3000));
        index.writer.addIndexes(new ZeroingReader((CodecReader) source.leaf(), isZero));
        for (int id = 0; id < source.vectors.size(); id++) {
          index.vectors.add(isZero.test(id) ? null : TestBits.stored(source.vectors.get(id)));
        }
        index.refresh();
        assertZerosAreHarmless(index);
        index.addSegment(topics.take(600));
        index.merge();
        assertZerosAreHarmless(index);
      }
    }
  }

  private void assertZerosAreHarmless(TestIndex index) throws IOException {
    StoredGraphs.assertReachable(index.reader());
    assertNotNull("the medoid is zero", index.vectors.get(StoredGraphs.medoid(index.leaf())));
    float[] stored = index.leaf().getFloatVectorValues(FIELD).vectorValue(0);
    assertArrayEquals(new float[Topics.DIMENSION], stored, 0);
    // Unlike the documents, so that the origin is nearer to them than their best hits are.
    float[][] queries = new Topics(42).take(50);
    assertAtLeast("recall among zero vectors", 0.9, index.run(queries, OFF).recall());
  }
}
