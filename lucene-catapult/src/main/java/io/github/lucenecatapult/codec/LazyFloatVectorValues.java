package io.github.lucenecatapult.codec;

import io.github.lucenecatapult.view.Segment;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.lucene.codecs.lucene95.HasIndexSlice;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.search.VectorScorer;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/**
 * Raw vectors that are opened when one is first read. Lucene's query asks every segment for them
 * only to learn their number, and opening them would take a tenth of a fast search.
 */
final class LazyFloatVectorValues extends FloatVectorValues implements HasIndexSlice {
  private final Segment field;
  private final FloatVectorValues shared;
  private @Nullable FloatVectorValues own;

  LazyFloatVectorValues(Segment field, FloatVectorValues shared) {
    this.field = field;
    this.shared = shared;
  }

  private FloatVectorValues own() {
    if (own == null) {
      try {
        own = shared.copy();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return own;
  }

  @Override
  public int dimension() {
    return shared.dimension();
  }

  @Override
  public int size() {
    return shared.size();
  }

  @Override
  public FloatVectorValues copy() throws IOException {
    return shared.copy();
  }

  @Override
  public float[] vectorValue(int ordinal) throws IOException {
    return own().vectorValue(ordinal);
  }

  @Override
  public int ordToDoc(int ordinal) {
    return own().ordToDoc(ordinal);
  }

  @Override
  public void prefetch(int[] ordinals, int count) throws IOException {
    own().prefetch(ordinals, count);
  }

  @Override
  public @Nullable Bits getAcceptOrds(@Nullable Bits acceptDocs) {
    return own().getAcceptOrds(acceptDocs);
  }

  @Override
  public DocIndexIterator iterator() {
    return own().iterator();
  }

  @Override
  public @Nullable VectorScorer scorer(float[] target) throws IOException {
    return own().scorer(checked(target));
  }

  @Override
  public @Nullable VectorScorer rescorer(float[] target) throws IOException {
    return own().rescorer(checked(target));
  }

  /** Lucene scores a filter's few matches itself, so that no search of ours sees the query. */
  private float[] checked(float[] target) {
    field.metric().check(field.name(), "query", target);
    return target;
  }

  @Override
  public @Nullable IndexInput getSlice() {
    return own() instanceof HasIndexSlice sliced ? sliced.getSlice() : null;
  }
}
