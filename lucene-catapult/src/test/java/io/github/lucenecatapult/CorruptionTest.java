package io.github.lucenecatapult;

import static io.github.lucenecatapult.TestIndex.FIELD;
import static io.github.lucenecatapult.TestIndex.LEARNING;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import io.github.lucenecatapult.codec.WriteSettings;
import io.github.lucenecatapult.graph.GraphShape;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.KeywordField;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexFormatTooNewException;
import org.apache.lucene.index.IndexFormatTooOldException;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;

/** Damaged files give a clear error, and never a hang, a crash or a huge allocation. */
public class CorruptionTest {
  private static final List<String> EXTENSIONS = List.of("cvm", "cvc", "cvg", "vemf", "vec");
  private static final Query FILTER = new TermQuery(new Term("tag", "0"));
  private static final float[][] QUERIES = new Topics(30).take(3);

  @Rule public final Timeout noHang = Timeout.seconds(300);

  /**
   * A committed, merged segment, whose files have every section: labels, near-duplicates and
   * ancestors.
   */
  private static TestIndex build() throws IOException {
    Topics topics = new Topics(30);
    WriteSettings settings =
        TestBits.applyTo(
            new WriteSettings(new GraphShape(6, 16, 1.2f), Map.of(FIELD, "tag"), 64, 64));
    TestIndex index =
        new TestIndex(
            EUCLIDEAN, TestIndex.config(TestIndex.codec(new CatapultVectorsFormat(settings))));
    for (int id = 0; id < 1500; id++) {
      index.add(
          id % 40 == 0 ? topics.near(QUERIES[0], 1e-3) : topics.next(),
          new KeywordField("tag", "" + id % 2, Field.Store.NO));
      if (id == 1200) {
        index.refresh();
      }
    }
    index.merge();
    index.writer.commit();
    index.reader().close();
    index.writer.close();
    return index;
  }

  private static Path file(TestIndex index, String extension) throws IOException {
    return index.path.resolve(
        Arrays.stream(index.directory.listAll())
            .filter(name -> name.endsWith("." + extension))
            .findFirst()
            .orElseThrow());
  }

  private static void search(DirectoryReader reader) throws IOException {
    IndexSearcher searcher = new IndexSearcher(reader);
    searcher.setQueryCache(null);
    for (float[] target : QUERIES) {
      for (CatapultMode mode : List.of(CatapultMode.NEIGHBORHOOD, CatapultMode.BEST_HIT)) {
        for (Query filter : Arrays.asList(null, FILTER)) {
          searcher.search(
              new KnnFloatVectorQuery(
                  FIELD, target, 5, filter, LEARNING.withMode(mode).withBeamWidth(8)),
              5);
        }
      }
    }
  }

  private static void assertClear(IOException error) {
    if (!(error instanceof CorruptIndexException
        || error instanceof IndexFormatTooNewException
        || error instanceof IndexFormatTooOldException)) {
      throw new AssertionError("not a clear error", error);
    }
  }

  @Test
  public void aTruncatedFileIsCaughtAtOpen() throws IOException {
    try (TestIndex index = build()) {
      for (String extension : EXTENSIONS) {
        Path file = file(index, extension);
        byte[] sound = Files.readAllBytes(file);
        for (int length :
            new int[] {0, 5, 60, sound.length / 2, sound.length - 16, sound.length - 1}) {
          Files.write(file, Arrays.copyOf(sound, length));
          assertClear(assertThrows(IOException.class, () -> DirectoryReader.open(index.directory)));
        }
        Files.write(file, sound);
      }
    }
  }

  @Test
  public void aFlippedBitIsCaughtAtOpenOrByTheIntegrityCheck() throws IOException {
    Random random = new Random(31);
    try (TestIndex index = build()) {
      for (String extension : EXTENSIONS) {
        Path file = file(index, extension);
        byte[] sound = Files.readAllBytes(file);
        for (int i = 0; i < 30; i++) {
          int at =
              i < 8 ? 9 * i : i < 12 ? sound.length - 4 * (i - 7) : random.nextInt(sound.length);
          Files.write(file, Damage.flipBit(sound, at, random));
          assertClear(
              assertThrows(
                  IOException.class,
                  () -> {
                    try (DirectoryReader reader = DirectoryReader.open(index.directory)) {
                      reader.leaves().getFirst().reader().checkIntegrity();
                    }
                  }));
        }
        Files.write(file, sound);
      }
    }
  }

  @Test
  public void searchingDamagedCodesOrGraphsEndsInHitsOrAClearError() throws IOException {
    Random random = new Random(32);
    int refused = 0;
    try (TestIndex index = build()) {
      for (String extension : List.of("cvc", "cvg")) {
        Path file = file(index, extension);
        byte[] sound = Files.readAllBytes(file);
        for (int i = 0; i < 60; i++) {
          byte[] bytes = sound.clone();
          for (int flips = 1 << i % 15; flips > 0; flips--) {
            bytes[random.nextInt(128, bytes.length - 16)] ^= (byte) (1 << random.nextInt(8));
          }
          if (i >= 57) {
            Arrays.fill(bytes, 128, bytes.length - 16, new byte[] {0, -1, 0x7F}[i - 57]);
          }
          Files.write(file, bytes);
          refused += opensAndSearches(index) ? 0 : 1;
        }
        Files.write(file, sound);
      }
    }
    assertTrue(refused > 0);
  }

  private static boolean opensAndSearches(TestIndex index) {
    try (DirectoryReader reader = DirectoryReader.open(index.directory)) {
      search(reader);
      return true;
    } catch (IOException e) {
      assertClear(e);
      return false;
    }
  }

  @Test
  public void mutatedMetadataAndSnapshotsGiveClearErrorsInASmallHeap() throws Exception {
    Process process =
        ChildJvm.start(List.of("-ea", "-Xmx48m", "-XX:+UseSerialGC"), Mutations.class);
    try {
      String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      assertEquals(output, 0, process.waitFor());
    } finally {
      process.destroyForcibly();
    }
  }

  /** Runs in a JVM of its own, for the cap on its heap. */
  public static final class Mutations {
    private static final int COUNT = 400;

    private Mutations() {}

    public static void main(String[] arguments) throws IOException {
      try (TestIndex index = build()) {
        mutateSnapshot(index);
        Path file = file(index, "cvm");
        byte[] sound = Files.readAllBytes(file);
        Random random = new Random(33);
        int refused = 0;
        for (int i = 0; i < COUNT; i++) {
          Files.write(file, Damage.mutate(sound, random));
          refused += opensAndSearches(index) ? 0 : 1;
        }
        assertTrue(refused + " were refused", refused > COUNT / 4 && refused < COUNT);
      }
    }

    private static void mutateSnapshot(TestIndex index) throws IOException {
      CatapultRegistry registry = CatapultRegistry.shared();
      Path file = index.path.resolve("snapshot");
      try (DirectoryReader reader = DirectoryReader.open(index.directory)) {
        search(reader);
        registry.save(file);
        byte[] sound = Files.readAllBytes(file);
        Random random = new Random(34);
        int refused = 0;
        for (int i = 0; i < COUNT; i++) {
          registry.clear();
          Files.write(file, Damage.mutate(sound, random));
          try {
            registry.load(file);
          } catch (IOException e) {
            assertClear(e);
            assertEquals(0, TestIndex.entries());
            refused++;
          }
          search(reader);
        }
        assertTrue(refused + " were refused", refused > COUNT / 4 && refused < COUNT);
      }
    }
  }
}
