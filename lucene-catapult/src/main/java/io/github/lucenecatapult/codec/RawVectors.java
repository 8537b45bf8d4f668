package io.github.lucenecatapult.codec;

import io.github.lucenecatapult.quantize.Metric;
import io.github.lucenecatapult.quantize.Vectors;
import java.io.IOException;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.codecs.hnsw.FlatVectorScorerUtil;
import org.apache.lucene.codecs.hnsw.FlatVectorsFormat;
import org.apache.lucene.codecs.lucene99.Lucene99FlatVectorsFormat;
import org.apache.lucene.index.FieldInfo;

/** The vectors themselves are left to Lucene's flat format, as they are under its HNSW. */
final class RawVectors {
  static final FlatVectorsFormat FORMAT =
      new Lucene99FlatVectorsFormat(FlatVectorScorerUtil.getLucene99FlatVectorsScorer());

  private RawVectors() {}

  static Vectors of(KnnVectorsReader reader, FieldInfo field) throws IOException {
    return new Vectors(
        switch (field.getVectorEncoding()) {
          case FLOAT32 -> reader.getFloatVectorValues(field.name);
          case BYTE -> reader.getByteVectorValues(field.name);
        },
        Metric.of(field));
  }
}
