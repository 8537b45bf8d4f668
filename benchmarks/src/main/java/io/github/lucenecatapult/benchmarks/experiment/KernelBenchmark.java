package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.benchmarks.support.Scratch;
import io.github.lucenecatapult.quantize.CodeLayout;
import io.github.lucenecatapult.quantize.Codes;
import io.github.lucenecatapult.quantize.Metric;
import io.github.lucenecatapult.quantize.Probe;
import io.github.lucenecatapult.quantize.Quantizer;
import io.github.lucenecatapult.quantize.Rotation;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IOUtils;
import org.apache.lucene.util.VectorUtil;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** JMH benchmarks of the library's kernels, beside Lucene's dot product of floats. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 5, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@SuppressWarnings("NullAway.Init") // JMH calls setUp.
public class KernelBenchmark {
  /** About the unvisited neighbors of one node. */
  private static final int BATCH = 16;

  private static final int DISTINCT = 64;

  @Param("384")
  public int dimensions;

  /** Codes that {@link #codesAtRandom} reads from. */
  @Param("120000")
  public int vectors;

  private final int[] ordinals = new int[BATCH];
  private final float[] scores = new float[BATCH];
  private final SplittableRandom random = new SplittableRandom(1);
  private float[][] floats;
  private float[] rotated;
  private Rotation rotation;
  private Quantizer quantizer;
  private Probe probe;
  private Codes codes;
  private Scratch scratch;
  private Directory directory;
  private IndexInput input;

  @Setup
  public void setUp() throws IOException {
    int length = Rotation.paddedLength(dimensions);
    rotation = new Rotation(dimensions);
    rotated = new float[length];
    probe = new Probe(length);
    quantizer =
        new Quantizer(
            new Metric(VectorSimilarityFunction.DOT_PRODUCT, VectorEncoding.FLOAT32, dimensions),
            new float[length]);
    floats = new float[DISTINCT][dimensions];
    byte[][] records = new byte[DISTINCT][new CodeLayout(length, 4).recordBytes()];
    for (int row = 0; row < DISTINCT; row++) {
      for (int i = 0; i < dimensions; i++) {
        floats[row][i] = (float) random.nextGaussian();
      }
      rotation.rotate(VectorUtil.l2normalize(floats[row]), rotated);
      quantizer.encode(rotated, records[row]);
    }
    scratch = new Scratch(Files.createTempDirectory("catapult-kernels"));
    directory = new MMapDirectory(scratch.folder());
    try (IndexOutput out = directory.createOutput("codes", IOContext.DEFAULT)) {
      for (int row = 0; row < Math.max(BATCH, vectors); row++) {
        out.writeBytes(records[row % DISTINCT], records[0].length);
      }
      out.writeBytes(new byte[Codes.TAIL_BYTES], Codes.TAIL_BYTES);
    }
    input = directory.openInput("codes", IOContext.DEFAULT);
    codes = Codes.open(input, new CodeLayout(length, 4)).cursor();
    Arrays.setAll(ordinals, i -> i);
    prepareQuery();
  }

  @TearDown
  public void tearDown() throws IOException {
    IOUtils.close(input, directory, scratch);
  }

  /** Rotates a query and rounds it for one segment. */
  @Benchmark
  public Probe prepareQuery() {
    rotation.rotate(floats[0], rotated);
    quantizer.prepare(rotated, 1, probe);
    codes.load(probe);
    return probe;
  }

  @Benchmark
  @OperationsPerInvocation(BATCH)
  public float[] codesInCache() throws IOException {
    codes.score(probe, ordinals, BATCH, scores);
    return scores;
  }

  @Benchmark
  @OperationsPerInvocation(BATCH)
  public float[] codesAtRandom() throws IOException {
    for (int i = 0; i < BATCH; i++) {
      ordinals[i] = random.nextInt(vectors);
    }
    return codesInCache();
  }

  @Benchmark
  @OperationsPerInvocation(BATCH)
  public float[] luceneFloatsInCache() {
    for (int i = 0; i < BATCH; i++) {
      scores[i] = VectorUtil.dotProduct(floats[BATCH], floats[i]);
    }
    return scores;
  }
}
