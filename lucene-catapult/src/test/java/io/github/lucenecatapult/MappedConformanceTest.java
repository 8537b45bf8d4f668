package io.github.lucenecatapult;

import java.io.IOException;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.store.MMapDirectory;
import org.junit.BeforeClass;

/** Lucene's suite again, on the kernels for mapped memory where the JVM has them. */
public class MappedConformanceTest extends ConformanceTest {
  @BeforeClass
  public static void openMappedDirectory() throws IOException {
    MappedFormat.mapped = closeAfterSuite(new MMapDirectory(createTempDir()));
  }

  @Override
  KnnVectorsFormat wrap(KnnVectorsFormat format) {
    return new MappedFormat(format);
  }
}
