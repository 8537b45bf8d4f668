package io.github.lucenecatapult.quantize;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IOUtils;
import org.junit.After;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/** The kernels that score codes, portable and SIMD, against plain loops. */
@RunWith(Parameterized.class)
public class CodesTest {
  /** None, a few, and one more than each kernel's batch. */
  private static final int[] COUNTS = {0, 1, 2, 17, 65};

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private final int length;
  private final Random random;
  private final List<int[]> codes = new ArrayList<>();
  private Directory directory;
  private IndexInput records;
  private Codes mapped;
  private Codes unmapped;
  private List<Codes> kernels;

  public CodesTest(int dimension) {
    length = Rotation.paddedLength(dimension);
    random = new Random(dimension);
  }

  @Parameterized.Parameters(name = "{0} dimensions")
  public static List<Integer> dimensions() {
    return Samples.DIMENSIONS;
  }

  @Before
  public void storeCodes() throws IOException {
    codes.addAll(patterns(0, 15));
    directory = new MMapDirectory(folder.getRoot().toPath());
    List<byte[]> packed = IntStream.range(0, codes.size()).mapToObj(this::pack).toList();
    records = Samples.store(directory, packed);
    mapped = Codes.open(records, new CodeLayout(length, 4)).cursor();
    unmapped =
        Codes.open(Samples.store(new ByteBuffersDirectory(), packed), new CodeLayout(length, 4))
            .cursor();
    kernels =
        List.of(new PortableCodes(records, new CodeLayout(length, 4)).cursor(), mapped, unmapped);
  }

  @After
  public void close() throws IOException {
    IOUtils.close(records, directory);
  }

  /** Without this, the other tests could compare the portable kernel with itself unnoticed. */
  @Test
  public void codesAreScoredWithSimdIfTheVectorModuleIsThere() {
    boolean simd = ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();
    assertEquals(simd ? "MappedCodes" : "PortableCodes", mapped.getClass().getSimpleName());
    assertEquals(simd ? "CopiedCodes" : "PortableCodes", unmapped.getClass().getSimpleName());
  }

  @Test
  public void aQueryScoresAsInAPlainLoop() throws IOException {
    Probe probe = new Probe(length);
    probe.biasWeight = 1;
    probe.dotWeight = 1;
    for (int[] levels : patterns(-127, 127)) {
      System.arraycopy(levels, 0, probe.levels, 0, length);
      for (int count : COUNTS) {
        int[] ordinals = IntStream.range(0, count).map(i -> (i + count) % codes.size()).toArray();
        float[] expected = new float[count];
        for (int i = 0; i < count; i++) {
          int[] code = codes.get(ordinals[i]);
          int dot = IntStream.range(0, length).map(d -> levels[d] * code[d]).sum();
          expected[i] = bias(ordinals[i]) + scale(ordinals[i]) * dot;
        }
        for (Codes kernel : kernels) {
          kernel.load(probe);
          float[] scores = new float[count];
          kernel.score(probe, ordinals, count, scores);
          assertArrayEquals(kernel.toString(), expected, scores, 0);
          Arrays.fill(scores, Float.NaN);
          kernel.scoreCached(probe, ordinals, count, scores);
          assertArrayEquals(kernel.toString(), expected, scores, 0);
        }
      }
    }
  }

  @Test
  public void twoCodesScoreAsTheInnerProductOfWhatTheyStandFor() throws IOException {
    Probe probe = new Probe(length);
    int[] ordinals = IntStream.range(0, codes.size()).toArray();
    for (int a : ordinals) {
      float[] expected = new float[ordinals.length];
      for (int b : ordinals) {
        expected[b] = (float) Samples.dot(decode(a), decode(b));
      }
      for (Codes kernel : kernels) {
        float[] scores = new float[ordinals.length];
        kernel.loadCode(a, probe);
        kernel.score(probe, ordinals, ordinals.length, scores);
        assertArrayEquals(kernel + " from code " + a, expected, scores, 0);
        assertEquals(scale(a), kernel.scale(a), 0);
      }
    }
  }

  /** The extremes, at which a kernel's narrow lanes would overflow, and random values. */
  private List<int[]> patterns(int min, int max) {
    return List.of(
        fill(i -> max),
        fill(i -> min),
        fill(i -> i % 2 == 0 ? min : max),
        fill(i -> i / (length / 4) % 2 == 0 ? max : min),
        fill(i -> i == length - 1 ? max : 0),
        fill(i -> random.nextBoolean() ? min : max),
        fill(i -> random.nextInt(min, max + 1)));
  }

  private int[] fill(IntUnaryOperator value) {
    return IntStream.range(0, length).map(value).toArray();
  }

  /** A power of two, so that the expected scores are exact. */
  private static float scale(int ordinal) {
    return Math.scalb(1f, ordinal - 3);
  }

  private static float bias(int ordinal) {
    return ordinal - 2.5f;
  }

  private float[] decode(int ordinal) {
    float[] vector = new float[length];
    for (int i = 0; i < length; i++) {
      vector[i] = scale(ordinal) * (codes.get(ordinal)[i] - 7.5f);
    }
    return vector;
  }

  private byte[] pack(int ordinal) {
    int[] code = codes.get(ordinal);
    int words = length / 4;
    ByteBuffer out =
        ByteBuffer.allocate(new CodeLayout(length, 4).recordBytes()).order(ByteOrder.LITTLE_ENDIAN);
    for (int j = 0; j < words; j++) {
      int word = 0;
      for (int nibble = 0; nibble < 4; nibble++) {
        word |= code[nibble * words + j] << (4 * nibble);
      }
      out.putShort((short) word);
    }
    return out.putFloat(scale(ordinal)).putFloat(bias(ordinal)).array();
  }
}
