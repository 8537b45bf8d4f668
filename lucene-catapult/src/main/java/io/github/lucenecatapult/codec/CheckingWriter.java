package io.github.lucenecatapult.codec;

import io.github.lucenecatapult.quantize.Metric;
import io.github.lucenecatapult.quantize.Rounding;
import java.io.IOException;
import org.apache.lucene.codecs.KnnFieldVectorsWriter;
import org.apache.lucene.index.FieldInfo;
import org.jspecify.annotations.Nullable;

/**
 * Takes one field's vectors. It refuses a bad one before it is buffered, so that only its document
 * fails, and rounds the others if the field is stored in fewer bits.
 */
final class CheckingWriter extends KnnFieldVectorsWriter<Object> {
  private final String name;
  private final Metric metric;
  private final @Nullable Rounding rounding;
  private final KnnFieldVectorsWriter<Object> raw;
  private int count;

  @SuppressWarnings("unchecked") // The raw writer takes arrays of the stored field's encoding.
  CheckingWriter(FieldInfo field, @Nullable Rounding rounding, KnnFieldVectorsWriter<?> raw) {
    this.name = field.name;
    this.metric = Metric.of(field);
    this.rounding = rounding;
    this.raw = (KnnFieldVectorsWriter<Object>) raw;
  }

  int count() {
    return count;
  }

  @Override
  public void addValue(int doc, Object vector) throws IOException {
    raw.addValue(doc, vector instanceof float[] floats ? stored(floats) : stored((byte[]) vector));
    count++;
  }

  private byte[] stored(byte[] vector) {
    metric.check(name, "document", vector);
    return vector;
  }

  private Object stored(float[] vector) {
    metric.check(name, "document", vector);
    if (rounding == null) {
      return vector;
    }
    String misfit = rounding.misfit(vector, metric.similarity());
    if (misfit != null) {
      throw Metric.refusal(name, "document", misfit);
    }
    byte[] record = new byte[rounding.recordBytes(vector.length)];
    rounding.encode(vector, record);
    return record;
  }

  @Override
  public Object copyValue(Object vector) {
    return vector instanceof float[] floats ? floats.clone() : ((byte[]) vector).clone();
  }

  @Override
  public long ramBytesUsed() {
    return raw.ramBytesUsed();
  }
}
