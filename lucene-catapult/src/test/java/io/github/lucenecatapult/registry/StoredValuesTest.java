package io.github.lucenecatapult.registry;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import io.github.lucenecatapult.entries.Signature;
import io.github.lucenecatapult.memory.Member;
import io.github.lucenecatapult.quantize.Quantizer;
import io.github.lucenecatapult.quantize.Rotation;
import io.github.lucenecatapult.util.Hashes;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.store.ByteBuffersDataOutput;
import org.apache.lucene.util.FixedBitSet;
import org.junit.Test;

/** Functions whose results are written to files. A figure here changes only with a new format. */
public class StoredValuesTest {
  @Test
  public void theRotationIsThatOfVersion1() {
    assertEquals(
        List.of(191333721, -817997566, -1415768411, -615280134, -580533979, -499918846),
        List.of(9, 160, 384, 768, 1536, 16_000).stream()
            .map(dimension -> Arrays.hashCode(rotated(dimension)))
            .toList());
  }

  @Test
  public void theSignatureIsThatOfVersion1() throws IOException {
    ByteBuffersDataOutput out = new ByteBuffersDataOutput();
    for (int dimension : new int[] {128, 192, 384}) {
      float[] vector = vector(dimension);
      new Signature(vector, (float) Quantizer.squaredNorm(vector)).write(out);
    }
    assertEquals(-1127564622, Arrays.hashCode(out.toArrayCopy()));
  }

  @Test
  public void theHashesAreThoseOfVersion1() throws IOException {
    FixedBitSet bits = new FixedBitSet(1100);
    for (int doc = 0; doc < bits.length(); doc += 7) {
      bits.set(doc);
    }
    assertEquals(
        List.of(-2346551460398789386L, 4119390125225930024L, 7770399515915959832L),
        List.of(Hashes.of(vector(387)), Hashes.of(bits), Hashes.of(DocIdSetIterator.range(3, 90))));
  }

  @Test
  public void aSegmentsStampIsThatOfVersion3() {
    assertEquals(-3832176593668552874L, new Member(new UUID(3, 4), 500, 20, 32).stamp());
  }

  @Test
  public void filtersOfFewDocumentsHaveDifferentHashes() {
    Set<Long> hashes = new HashSet<>();
    FixedBitSet bits = new FixedBitSet(512);
    // These meet in one chain of the hash, where a later word could undo an earlier one.
    for (int first = 0; first < 64; first++) {
      for (int second = 256; second < 320; second++) {
        for (int third = second; third < 320; third++) {
          bits.clear();
          bits.set(first);
          bits.set(second);
          bits.set(third);
          assertTrue(first + ", " + second + ", " + third, hashes.add(Hashes.of(bits)));
        }
      }
    }
    bits.clear();
    assertTrue("the empty filter", hashes.add(Hashes.of(bits)));
  }

  private static float[] vector(int dimension) {
    Random random = new Random(dimension);
    float[] vector = new float[dimension];
    for (int i = 0; i < dimension; i++) {
      vector[i] = random.nextFloat() - 0.5f;
    }
    return vector;
  }

  private static float[] rotated(int dimension) {
    float[] rotated = new float[Rotation.paddedLength(dimension)];
    new Rotation(dimension).rotate(vector(dimension), rotated);
    return rotated;
  }
}
