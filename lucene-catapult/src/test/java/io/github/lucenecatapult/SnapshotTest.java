package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.Figures.assertAtMost;
import static io.github.lucenecatapult.TestIndex.FIXED;
import static io.github.lucenecatapult.TestIndex.FROZEN;
import static io.github.lucenecatapult.TestIndex.OFF;
import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.index.IndexFormatTooNewException;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Saving and loading the registry. */
public class SnapshotTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private final CatapultRegistry registry = CatapultRegistry.shared();
  private final Topics topics = new Topics(28);

  private Path file() {
    return folder.getRoot().toPath().resolve("catapults");
  }

  @Test
  public void aRestartFromASnapshotIsAsWarmAsBefore() throws IOException {
    try (TestIndex index = new TestIndex()) {
      index.addSegment(topics.take(2500));
      Supplier<float[]> stream = topics.paraphrases(30);
      CatapultSearchStrategy bestHit = FIXED.withMode(CatapultMode.BEST_HIT);
      float[][] seen = Topics.many(800, stream);
      index.warm(seen, FIXED);
      index.warm(seen, bestHit);
      float[][] queries = Topics.many(100, stream);
      TestIndex.Outcome warm = index.run(queries, FROZEN);
      TestIndex.Outcome warmBestHit = index.run(queries, bestHit.withLearning(false));
      long entries = TestIndex.entries();
      index.warm(seen, FROZEN);
      long replays = TestIndex.stats().replays();
      assertAtLeast("replays before saving", seen.length, (double) replays);
      registry.save(file());
      registry.save(file());
      assertArrayEquals(new String[] {"catapults"}, folder.getRoot().list());

      registry.clear();
      assertTrue(index.run(queries, FROZEN).scored() > 1.5 * warm.scored());
      assertEquals(entries, registry.load(file()));
      assertEquals(entries, TestIndex.entries());
      TestIndex.Outcome loaded = index.run(queries, FROZEN);
      assertAtMost("work after loading, over that before", 1.1, loaded.scored() / warm.scored());
      assertAtLeast("recall after loading", warm.recall() - 0.01, loaded.recall());
      assertEquals(warmBestHit, index.run(queries, bestHit.withLearning(false)));
      index.warm(seen, FROZEN);
      assertEquals(seen.length, TestIndex.stats().replays());
    }
  }

  @Test
  public void entriesOfSegmentsThatAreGoneAreDropped() throws IOException {
    try (TestIndex index = new TestIndex()) {
      index.addSegment(topics.take(600));
      index.addSegment(topics.take(600));
      index.warm(topics.take(20), FIXED);
      assertEquals(40, TestIndex.entries());
      registry.save(file());
      index.delete(id -> id < 600);
      registry.clear();
      assertEquals(20, registry.load(file()));
    }
    assertEquals(0, registry.load(file()));
    assertEquals(0, TestIndex.entries());
  }

  @Test
  public void aDamagedSnapshotIsRefusedAndSearchGoesOn() throws IOException {
    try (TestIndex index = new TestIndex()) {
      index.addSegment(topics.take(600));
      float[][] queries = topics.take(5);
      index.warm(queries, FIXED);
      registry.save(file());
      byte[] sound = Files.readAllBytes(file());
      registry.clear();
      Random random = new Random(29);
      for (int at = 0; at < sound.length; at += 1 + random.nextInt(60)) {
        for (byte[] damaged :
            List.of(Damage.flipBit(sound, at, random), Arrays.copyOf(sound, at))) {
          Files.write(file(), damaged);
          String message =
              assertThrows(CorruptIndexException.class, () -> registry.load(file())).getMessage();
          assertTrue(message, message.contains("catapults"));
        }
      }
      byte[] later = sound.clone();
      later[CodecUtil.headerLength("CatapultRegistry") - 1]++;
      Files.write(file(), Damage.withChecksum(later));
      assertThrows(IndexFormatTooNewException.class, () -> registry.load(file()));
      assertEquals(0, TestIndex.entries());
      assertEquals(index.run(queries, OFF), index.run(queries, FROZEN));
    }
  }

  @Test
  public void aMissingFileOrFolderIsNamed() {
    Path nowhere = file().resolve("below");
    assertEquals(
        file().toString(),
        assertThrows(NoSuchFileException.class, () -> registry.load(file())).getFile());
    assertEquals(
        nowhere.toString(),
        assertThrows(NoSuchFileException.class, () -> registry.save(nowhere)).getFile());
    assertArrayEquals(new String[0], folder.getRoot().list());
  }
}
