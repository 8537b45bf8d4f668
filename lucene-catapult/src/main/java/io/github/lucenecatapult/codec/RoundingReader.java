package io.github.lucenecatapult.codec;

import io.github.lucenecatapult.quantize.Rounding;
import java.io.IOException;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.index.ByteVectorValues;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.KnnCollector;
import org.jspecify.annotations.Nullable;

/** Shows a merge's source to Lucene's flat format, with its floats rounded to records of bytes. */
final class RoundingReader extends KnnVectorsReader {
  private final KnnVectorsReader source;
  private final Rounding rounding;

  RoundingReader(KnnVectorsReader source, Rounding rounding) {
    this.source = source;
    this.rounding = rounding;
  }

  @Override
  public @Nullable ByteVectorValues getByteVectorValues(String field) throws IOException {
    FloatVectorValues floats = source.getFloatVectorValues(field);
    return floats == null ? null : new Records(floats);
  }

  @Override
  public FloatVectorValues getFloatVectorValues(String field) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void search(String field, float[] target, KnnCollector collector, AcceptDocs accepted) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void search(String field, byte[] target, KnnCollector collector, AcceptDocs accepted) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void checkIntegrity() throws IOException {
    source.checkIntegrity();
  }

  @Override
  public void close() {}

  private final class Records extends ByteVectorValues {
    private final FloatVectorValues floats;
    private final byte[] record;

    Records(FloatVectorValues floats) {
      this.floats = floats;
      this.record = new byte[rounding.recordBytes(floats.dimension())];
    }

    @Override
    public byte[] vectorValue(int ordinal) throws IOException {
      rounding.encode(floats.vectorValue(ordinal), record);
      return record;
    }

    @Override
    public int dimension() {
      return record.length;
    }

    @Override
    public int size() {
      return floats.size();
    }

    /** A source that reorders its documents has no such map, so a merge must iterate. */
    @Override
    public int ordToDoc(int ordinal) {
      throw new UnsupportedOperationException();
    }

    @Override
    public DocIndexIterator iterator() {
      return floats.iterator();
    }

    @Override
    public ByteVectorValues copy() throws IOException {
      return new Records(floats.copy());
    }
  }
}
