package io.github.lucenecatapult.codec;

import io.github.lucenecatapult.quantize.Metric;
import io.github.lucenecatapult.quantize.RoundedVectorValues;
import io.github.lucenecatapult.quantize.Rounding;
import io.github.lucenecatapult.quantize.Vectors;
import java.io.Closeable;
import java.io.IOException;
import org.apache.lucene.codecs.hnsw.FlatVectorScorerUtil;
import org.apache.lucene.codecs.hnsw.FlatVectorsFormat;
import org.apache.lucene.codecs.hnsw.FlatVectorsReader;
import org.apache.lucene.codecs.hnsw.FlatVectorsWriter;
import org.apache.lucene.codecs.lucene99.Lucene99FlatVectorsFormat;
import org.apache.lucene.index.ByteVectorValues;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FieldInfos;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.store.DataAccessHint;
import org.apache.lucene.store.FileDataHint;
import org.apache.lucene.store.FileTypeHint;
import org.apache.lucene.store.IOContext;
import org.jspecify.annotations.Nullable;

/**
 * A segment's stored vectors. They are left to Lucene's flat format, as they are under its HNSW.
 * That format takes rounded vectors for vectors of bytes, and only here do they become floats.
 */
record RawVectors(FlatVectorsReader flat, FieldInfos fields, Precisions precisions)
    implements Closeable {
  private static final FlatVectorsFormat FORMAT =
      new Lucene99FlatVectorsFormat(FlatVectorScorerUtil.getLucene99FlatVectorsScorer());

  static FlatVectorsWriter create(SegmentWriteState state) throws IOException {
    return FORMAT.fieldsWriter(state);
  }

  /** Opens them for random access, which from Lucene 10.6 the flat format leaves to its caller. */
  static RawVectors open(SegmentReadState state, Precisions precisions) throws IOException {
    IOContext random =
        state.context.withHints(FileTypeHint.DATA, FileDataHint.KNN_VECTORS, DataAccessHint.RANDOM);
    FieldInfos stored = precisions.stored(state.fieldInfos);
    SegmentReadState own =
        new SegmentReadState(
            state.directory, state.segmentInfo, stored, random, state.segmentSuffix);
    return new RawVectors(FORMAT.fieldsReader(own), state.fieldInfos, precisions);
  }

  /** A view for reading in order. It is not to be closed. */
  RawVectors forMerge() throws IOException {
    return new RawVectors(flat.getMergeInstance(), fields, precisions);
  }

  /** Null if the field is not stored in fewer bits, or does not exist. */
  @Nullable Rounding rounding(String name) {
    FieldInfo field = fields.fieldInfo(name);
    return field == null ? null : precisions.rounding(field);
  }

  boolean holdsRounded(String name) {
    return precisions.holdsRounded(fields.fieldInfo(name));
  }

  FloatVectorValues floats(String name) throws IOException {
    Rounding rounding = rounding(name);
    return rounding == null
        ? flat.getFloatVectorValues(name)
        : new RoundedVectorValues(
            flat.getByteVectorValues(name), rounding, Metric.of(fields.fieldInfo(name)));
  }

  ByteVectorValues bytes(String name) throws IOException {
    if (rounding(name) != null) {
      throw new IllegalArgumentException("field \"" + name + "\" is encoded as FLOAT32, not BYTE");
    }
    return flat.getByteVectorValues(name);
  }

  Vectors of(FieldInfo field) throws IOException {
    Metric metric = Metric.of(field);
    return new Vectors(
        switch (metric.encoding()) {
          case FLOAT32 -> floats(field.name);
          case BYTE -> bytes(field.name);
        },
        metric);
  }

  @Override
  public void close() throws IOException {
    flat.close();
  }
}
