package io.github.lucenecatapult;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.util.List;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.tests.util.TestUtil;
import org.apache.lucene.util.Version;
import org.junit.Test;
import org.junit.function.ThrowingRunnable;

/** Passes only on a Lucene that is not supported. scripts/check-lucene-versions.sh runs it. */
public class UnsupportedLuceneIT {
  private final Directory directory = new ByteBuffersDirectory();

  @Test
  public void theCodecIsRefused() {
    assertRefused(CatapultCodec::new);
  }

  @Test
  public void theFormatInAnotherCodecIsRefusedBeforeAVectorIsWritten() throws IOException {
    Codec codec = TestUtil.alwaysKnnVectorsFormat(new CatapultVectorsFormat());
    assertRefused(() -> addOneVector(codec));
    assertFalse(DirectoryReader.indexExists(directory));
    // Lucene may leave behind the stored fields that it had begun.
    for (String file : directory.listAll()) {
      assertFalse(file, file.contains("Catapult"));
    }
  }

  @Test
  public void lucenesOwnFormatStillWorksBesideTheJar() throws IOException {
    addOneVector(Codec.getDefault());
    try (DirectoryReader reader = DirectoryReader.open(directory)) {
      assertEquals(1, reader.leaves().getFirst().reader().getFloatVectorValues("v").size());
    }
  }

  private void addOneVector(Codec codec) throws IOException {
    try (IndexWriter writer = new IndexWriter(directory, new IndexWriterConfig().setCodec(codec))) {
      writer.addDocument(List.of(new KnnFloatVectorField("v", new float[] {1, 2})));
    }
  }

  private static void assertRefused(ThrowingRunnable use) {
    String message = assertThrows(IllegalStateException.class, use).getMessage();
    assertTrue(message, message.endsWith("is running on Lucene " + Version.LATEST));
  }
}
