package io.github.lucenecatapult.quantize;

import io.github.lucenecatapult.util.LuceneCompat;
import java.io.IOException;
import org.apache.lucene.index.ByteVectorValues;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.VectorScorer;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/** The float vectors that records of a {@link Rounding} stand for. */
public final class RoundedVectorValues extends FloatVectorValues {
  private final ByteVectorValues records;
  private final Rounding rounding;
  private final Metric metric;

  /** Made at the first read, since many views are only copied or asked for their size. */
  private float @Nullable [] vector;

  public RoundedVectorValues(ByteVectorValues records, Rounding rounding, Metric metric) {
    this.records = records;
    this.rounding = rounding;
    this.metric = metric;
  }

  /** The bytes that are on disk. */
  public ByteVectorValues records() {
    return records;
  }

  @Override
  public int dimension() {
    return metric.dimension();
  }

  @Override
  public int size() {
    return records.size();
  }

  @Override
  public RoundedVectorValues copy() throws IOException {
    return new RoundedVectorValues(records.copy(), rounding, metric);
  }

  @Override
  public float[] vectorValue(int ordinal) throws IOException {
    if (vector == null) {
      vector = new float[metric.dimension()];
    }
    rounding.decode(records.vectorValue(ordinal), vector);
    return vector;
  }

  @Override
  public int ordToDoc(int ordinal) {
    return records.ordToDoc(ordinal);
  }

  @Override
  public void prefetch(int[] ordinals, int count) throws IOException {
    LuceneCompat.prefetch(records, ordinals, count);
  }

  @Override
  public @Nullable Bits getAcceptOrds(@Nullable Bits acceptDocs) {
    return records.getAcceptOrds(acceptDocs);
  }

  @Override
  public DocIndexIterator iterator() {
    return records.iterator();
  }

  @Override
  public @Nullable VectorScorer scorer(float[] target) throws IOException {
    if (size() == 0) {
      return null;
    }
    RoundedVectorValues own = copy();
    DocIndexIterator docs = own.iterator();
    return new VectorScorer() {
      @Override
      public float score() throws IOException {
        return metric.similarity().compare(target, own.vectorValue(docs.index()));
      }

      @Override
      public DocIdSetIterator iterator() {
        return docs;
      }
    };
  }
}
