package io.github.lucenecatapult.quantize;

import java.io.IOException;
import org.apache.lucene.index.ByteVectorValues;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.KnnVectorValues;

/** A field's raw vectors, as floats whatever their encoding, and of unit length under cosine. */
public record Vectors(KnnVectorValues values, Metric metric) {

  public int size() {
    return values.size();
  }

  /** A view for another thread. */
  public Vectors copy() throws IOException {
    return new Vectors(values.copy(), metric);
  }

  public void read(int ordinal, float[] out) throws IOException {
    if (values instanceof FloatVectorValues floats) {
      System.arraycopy(floats.vectorValue(ordinal), 0, out, 0, out.length);
    } else {
      widen(((ByteVectorValues) values).vectorValue(ordinal), out);
    }
    metric.normalize(out);
  }

  public static void widen(byte[] vector, float[] out) {
    for (int i = 0; i < out.length; i++) {
      out[i] = vector[i];
    }
  }
}
