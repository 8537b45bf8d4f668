package io.github.lucenecatapult.quantize;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.MMapDirectory;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** At every number of bits, all kernels agree, and estimates err by as much as the probe says. */
public class NarrowCodesTest {
  private static final int COUNT = 200;

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @Test
  public void estimatesAgreeAndAreUnbiased() throws IOException {
    try (Directory directory = new MMapDirectory(folder.getRoot().toPath())) {
      for (int dimension : List.of(128, 129, 193, 384, 1001, 4097)) {
        // One probe meets segments of different bits.
        Probe probe = new Probe(Rotation.paddedLength(dimension));
        for (int bits : List.of(1, 4, 2, 1)) {
          check(directory, dimension, bits, probe);
        }
      }
    }
  }

  private static void check(Directory directory, int dimension, int bits, Probe probe)
      throws IOException {
    Random random = new Random(dimension + bits);
    Metric metric =
        new Metric(VectorSimilarityFunction.EUCLIDEAN, VectorEncoding.FLOAT32, dimension);
    Quantizer quantizer =
        new Quantizer(metric, new float[Rotation.paddedLength(dimension)]).withBits(bits);
    float[] query = Samples.gaussian(random, dimension, 1);
    List<byte[]> records = new ArrayList<>();
    double[] exact = new double[COUNT];
    for (int i = 0; i < COUNT; i++) {
      float[] vector = Samples.gaussian(random, dimension, 1);
      exact[i] =
          Samples.dot(query, query) + Samples.dot(vector, vector) - 2 * Samples.dot(query, vector);
      records.add(new byte[quantizer.layout().recordBytes()]);
      quantizer.encode(Samples.rotated(vector), records.getLast());
    }
    quantizer.prepare(Samples.rotated(query), (float) Samples.dot(query, query), probe);

    String what = dimension + " dimensions, " + bits + " bits";
    CodeLayout layout = quantizer.layout();
    try (IndexInput mapped = Samples.store(directory, records);
        IndexInput unmapped = Samples.store(new ByteBuffersDirectory(), records)) {
      Codes portable = new PortableCodes(mapped, layout);
      float[] estimates = score(portable, probe);
      assertArrayEquals(what, estimates, score(Codes.open(mapped, layout), probe), 0);
      assertArrayEquals(what, estimates, score(Codes.open(unmapped, layout), probe), 0);
      double sum = 0;
      double squares = 0;
      for (int i = 0; i < COUNT; i++) {
        double deviations =
            (estimates[i] - exact[i]) / probe.error(estimates[i], portable.scale(i));
        sum += deviations;
        squares += deviations * deviations;
      }
      assertEquals(what + ", bias", 0, sum / COUNT, 0.25);
      assertEquals(what + ", spread", 1, Math.sqrt(squares / COUNT), 0.2);
    }
  }

  private static float[] score(Codes codes, Probe probe) throws IOException {
    float[] estimates = new float[COUNT];
    codes.load(probe);
    codes.score(probe, IntStream.range(0, COUNT).toArray(), COUNT, estimates);
    return estimates;
  }
}
