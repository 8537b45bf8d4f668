package io.github.lucenecatapult.benchmarks.data;

import static io.github.lucenecatapult.benchmarks.Samples.assertRefused;
import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import io.github.lucenecatapult.benchmarks.Samples;
import io.github.lucenecatapult.benchmarks.support.Scratch;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.lucene.document.KnnByteVectorField;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.SegmentInfos;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class UserIndexTest {
  private static final float[][] ROWS = Samples.gaussian(new Random(1), 300, 12);

  @Rule public final TemporaryFolder temp = new TemporaryFolder();

  private static Corpus read(Path folder, String field, int limit) throws IOException {
    Source source = new Source(folder, StandardCharsets.UTF_8, field, limit);
    return UserIndex.read(source, new Rows(source)).corpus();
  }

  private static void assertReadWhole(Path folder) throws IOException {
    Map<Path, Long> before = stamps(folder);
    Corpus corpus = read(folder, null, Integer.MAX_VALUE);
    assertArrayEquals(
        IntStream.range(0, ROWS.length).filter(i -> i % 10 != 0).mapToObj(i -> ROWS[i]).toArray(),
        corpus.vectors());
    assertEquals(VectorSimilarityFunction.COSINE, corpus.similarity());
    assertArrayEquals(
        new int[] {0, 180, 225, 270},
        IntStream.rangeClosed(0, 3).map(segment -> corpus.segmentStart(segment, 3)).toArray());
    assertEquals(before, stamps(folder));
  }

  private static Map<Path, Long> stamps(Path folder) throws IOException {
    return Scratch.files(folder).stream()
        .collect(Collectors.toMap(file -> file, file -> file.toFile().lastModified()));
  }

  @Test
  public void liveVectorsAreReadInTheirSegmentsWhileAWriterHoldsTheLock() throws IOException {
    Path folder = Samples.index(temp.newFolder().toPath(), ROWS, 200, 250);
    IndexWriterConfig config = new IndexWriterConfig().setCommitOnClose(false);
    try (Directory directory = FSDirectory.open(folder);
        IndexWriter writer = new IndexWriter(directory, config)) {
      assertReadWhole(folder);
      assertTrue(writer.isOpen());
    }
    Corpus first = read(folder, "v", 190);
    assertEquals(List.of(190, 3), List.of(first.size(), first.segments()));
  }

  @Test
  public void soAreThoseThatLucene103Wrote() throws Exception {
    Path folder = temp.newFolder().toPath();
    URL[] path = {
      Path.of("target", "lucene-core-10.3.2.jar").toUri().toURL(),
      Samples.class.getProtectionDomain().getCodeSource().getLocation(),
      org.junit.Assert.class.getProtectionDomain().getCodeSource().getLocation(),
      UserIndex.class.getProtectionDomain().getCodeSource().getLocation()
    };
    ClassLoader usual = Thread.currentThread().getContextClassLoader();
    try (URLClassLoader old = new URLClassLoader(path, ClassLoader.getPlatformClassLoader())) {
      Thread.currentThread().setContextClassLoader(old);
      old.loadClass(Samples.class.getName())
          .getMethod("index", Path.class, float[][].class, int[].class)
          .invoke(null, folder, ROWS, new int[] {200, 250});
    } finally {
      Thread.currentThread().setContextClassLoader(usual);
    }
    try (Directory directory = FSDirectory.open(folder)) {
      assertEquals(
          "10.3.2", SegmentInfos.readLatestCommit(directory).getCommitLuceneVersion().toString());
    }
    assertReadWhole(folder);
  }

  @Test
  public void oneOfSeveralFieldsMustBeNamedAndSoftDeletesCount() throws IOException {
    Path folder = temp.newFolder().toPath();
    try (Directory directory = FSDirectory.open(folder);
        IndexWriter writer =
            new IndexWriter(directory, new IndexWriterConfig().setSoftDeletesField("gone"))) {
      writer.addDocument(
          List.of(
              new KnnByteVectorField("b", new byte[] {1, 2}),
              new NumericDocValuesField("gone", 1)));
      writer.addDocument(List.of(new KnnByteVectorField("b", new byte[] {3, -4})));
      writer.addDocument(List.of(new KnnFloatVectorField("f", ROWS[0])));
    }
    assertRefused("[b, f]; name one with --field", () -> read(folder, null, 9));
    assertArrayEquals(new float[][] {{3, -4}}, read(folder, "b", 9).vectors());
  }
}
