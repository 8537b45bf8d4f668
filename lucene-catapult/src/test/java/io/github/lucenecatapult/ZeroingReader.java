package io.github.lucenecatapult;

import java.io.IOException;
import java.util.function.IntPredicate;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.index.ByteVectorValues;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.FilterCodecReader;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.KnnCollector;

/** A merge's source with some vectors zero, which Lucene before 10.5 allows under cosine. */
final class ZeroingReader extends FilterCodecReader {
  private final IntPredicate isZero;

  ZeroingReader(CodecReader in, IntPredicate isZero) {
    super(in);
    this.isZero = isZero;
  }

  @Override
  public KnnVectorsReader getVectorReader() {
    return new KnnVectorsReader() {
      @Override
      public FloatVectorValues getFloatVectorValues(String field) throws IOException {
        return new Zeroed(in.getFloatVectorValues(field));
      }

      @Override
      public ByteVectorValues getByteVectorValues(String field) {
        throw new UnsupportedOperationException();
      }

      @Override
      public void search(String field, float[] target, KnnCollector hits, AcceptDocs accepted) {
        throw new UnsupportedOperationException();
      }

      @Override
      public void search(String field, byte[] target, KnnCollector hits, AcceptDocs accepted) {
        throw new UnsupportedOperationException();
      }

      @Override
      public void checkIntegrity() throws IOException {
        in.checkIntegrity();
      }

      @Override
      public void close() {}
    };
  }

  @Override
  public CacheHelper getCoreCacheHelper() {
    return null;
  }

  @Override
  public CacheHelper getReaderCacheHelper() {
    return null;
  }

  private final class Zeroed extends FloatVectorValues {
    private final FloatVectorValues values;

    Zeroed(FloatVectorValues values) {
      this.values = values;
    }

    @Override
    public float[] vectorValue(int ordinal) throws IOException {
      return isZero.test(ordinal) ? new float[dimension()] : values.vectorValue(ordinal);
    }

    @Override
    public int dimension() {
      return values.dimension();
    }

    @Override
    public int size() {
      return values.size();
    }

    @Override
    public DocIndexIterator iterator() {
      return values.iterator();
    }

    @Override
    public FloatVectorValues copy() throws IOException {
      return new Zeroed(values.copy());
    }
  }
}
