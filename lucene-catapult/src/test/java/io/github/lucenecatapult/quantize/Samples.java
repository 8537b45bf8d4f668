package io.github.lucenecatapult.quantize;

import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;

/** Inputs and plain loops that this package's tests share. */
final class Samples {
  /** Both ends of the range, and each side of the padding's steps and of the vector widths. */
  static final List<Integer> DIMENSIONS =
      List.of(1, 2, 3, 127, 128, 129, 161, 193, 255, 257, 384, 1001, 4097, 15_967, 16_000);

  private Samples() {}

  static float[] gaussian(Random random, int length, double deviation) {
    float[] vector = new float[length];
    for (int i = 0; i < length; i++) {
      vector[i] = (float) (deviation * random.nextGaussian());
    }
    return vector;
  }

  static double dot(float[] a, float[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += (double) a[i] * b[i];
    }
    return sum;
  }

  static float[] rotated(float[] vector) {
    float[] out = new float[Rotation.paddedLength(vector.length)];
    new Rotation(vector.length).rotate(vector, out);
    return out;
  }

  /** Writes records as the codes file has them, and opens them. */
  static IndexInput store(Directory directory, List<byte[]> records) throws IOException {
    String name;
    try (IndexOutput out = directory.createTempOutput("codes", "test", IOContext.DEFAULT)) {
      name = out.getName();
      for (byte[] record : records) {
        out.writeBytes(record, record.length);
      }
      out.writeBytes(new byte[Codes.TAIL_BYTES], Codes.TAIL_BYTES);
    }
    return directory.openInput(name, IOContext.DEFAULT);
  }
}
