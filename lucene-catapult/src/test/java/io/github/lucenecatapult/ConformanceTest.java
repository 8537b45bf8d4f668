package io.github.lucenecatapult;

import io.github.lucenecatapult.codec.WriteSettings;
import io.github.lucenecatapult.graph.GraphShape;
import java.util.Map;
import java.util.Set;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.tests.index.BaseKnnVectorsFormatTestCase;
import org.apache.lucene.tests.util.TestUtil;

/** Lucene's own suite for vector formats. */
public class ConformanceTest extends BaseKnnVectorsFormatTestCase {
  /**
   * They expect floats back bit for bit, or a buffer of four bytes a value. {@link FewerBitsTest}
   * has the like of the former for rounded vectors.
   */
  private static final Set<String> NEED_ALL_BITS =
      Set.of(
          "testAddIndexesDirectory01",
          "testIndexMultipleKnnVectorFields",
          "testIndexedValueNotAliased",
          "testMismatchedFields",
          "testRandom",
          "testRandomWithUpdatesAndGraph",
          "testSortedIndex",
          "testSparseVectors",
          "testVectorValuesReportCorrectDocs",
          "testWriterRamEstimate");

  private CatapultVectorsFormat format;

  @Override
  public void setUp() throws Exception {
    // The suite's segments are small, so half of the runs give even those a graph.
    WriteSettings settings =
        random().nextBoolean()
            ? CatapultSettings.DEFAULT.toWriteSettings()
            : new WriteSettings(new GraphShape(16, 48, 1.2f), Map.of(), 1, 1);
    format = new CatapultVectorsFormat(TestBits.applyTo(settings));
    super.setUp();
    assumeFalse(
        "vectors are rounded", TestBits.VECTORS < 32 && NEED_ALL_BITS.contains(getTestName()));
  }

  @Override
  protected Codec getCodec() {
    return TestUtil.alwaysKnnVectorsFormat(wrap(format));
  }

  KnnVectorsFormat wrap(KnnVectorsFormat format) {
    return format;
  }

  @Override
  protected boolean supportsFloatVectorFallback() {
    return false;
  }

  /** A merged segment stores a map from its sources' ordinals, so its size depends on its past. */
  @Override
  protected boolean mergeIsStable() {
    return false;
  }
}
