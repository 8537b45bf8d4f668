package io.github.lucenecatapult.codec;

import io.github.lucenecatapult.quantize.Metric;
import io.github.lucenecatapult.quantize.Vectors;
import java.io.IOException;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.codecs.hnsw.FlatVectorScorerUtil;
import org.apache.lucene.codecs.hnsw.FlatVectorsFormat;
import org.apache.lucene.codecs.hnsw.FlatVectorsReader;
import org.apache.lucene.codecs.hnsw.FlatVectorsWriter;
import org.apache.lucene.codecs.lucene99.Lucene99FlatVectorsFormat;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.store.DataAccessHint;
import org.apache.lucene.store.FileDataHint;
import org.apache.lucene.store.FileTypeHint;
import org.apache.lucene.store.IOContext;

/** The vectors themselves are left to Lucene's flat format, as they are under its HNSW. */
final class RawVectors {
  private static final FlatVectorsFormat FORMAT =
      new Lucene99FlatVectorsFormat(FlatVectorScorerUtil.getLucene99FlatVectorsScorer());

  private RawVectors() {}

  static FlatVectorsWriter create(SegmentWriteState state) throws IOException {
    return FORMAT.fieldsWriter(state);
  }

  /** Opens them for random access, which from Lucene 10.6 the flat format leaves to its caller. */
  static FlatVectorsReader open(SegmentReadState state) throws IOException {
    IOContext random =
        state.context.withHints(FileTypeHint.DATA, FileDataHint.KNN_VECTORS, DataAccessHint.RANDOM);
    return FORMAT.fieldsReader(
        new SegmentReadState(
            state.directory, state.segmentInfo, state.fieldInfos, random, state.segmentSuffix));
  }

  static Vectors of(KnnVectorsReader reader, FieldInfo field) throws IOException {
    Metric metric = Metric.of(field);
    return new Vectors(
        switch (metric.encoding()) {
          case FLOAT32 -> reader.getFloatVectorValues(field.name);
          case BYTE -> reader.getByteVectorValues(field.name);
        },
        metric);
  }
}
