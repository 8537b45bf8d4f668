package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static org.junit.Assert.assertEquals;

import io.github.lucenecatapult.memory.LinkRows;
import io.github.lucenecatapult.memory.Memory;
import io.github.lucenecatapult.memory.Overlay;
import io.github.lucenecatapult.registry.Registry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnByteVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.store.NoLockFactory;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/**
 * A snapshot of format 2 with every kind of table is migrated whole. Release 1.1.0 wrote it, on two
 * segments of random bytes, after the queries that {@link #query} makes, and counted what it held.
 */
public class OldSnapshotTest {
  private static final Path FOLDER = Fixture.FOLDER.resolve("1.1.0").resolve("learned");
  private static final int QUERIES = 60;

  private static final int ENTRIES = 289;
  private static final int LINKS = 14400;
  private static final int EDGES = 2118;

  @Rule public final TemporaryFolder scratch = new TemporaryFolder();

  private final CatapultRegistry registry = CatapultRegistry.shared();

  private static Query query(int number, CatapultSearchStrategy strategy) {
    byte[] vector = new byte[32];
    new Random(-1 - number).nextBytes(vector);
    Query filter = number % 3 == 0 ? IntPoint.newRangeQuery("id", 100, 1700) : null;
    return new KnnByteVectorQuery("v", vector, 10, filter, strategy);
  }

  private static int links(Directory directory) {
    int links = 0;
    int[] row = new int[LinkRows.WIDTH];
    for (Memory memory : Registry.shared().indexes().find(directory).memories()) {
      for (Overlay.Linked linked : memory.links.all()) {
        for (int ordinal = 0; ordinal < linked.member().size(); ordinal++) {
          LinkRows edges = linked.rows().edges();
          links +=
              linked.rows().read(ordinal, row, 0)
                  + (edges == null ? 0 : edges.read(ordinal, row, 0));
        }
      }
    }
    return links;
  }

  /** The true hits that the queries find. */
  private static double hits(IndexSearcher searcher, CatapultSearchStrategy strategy)
      throws IOException {
    int found = 0;
    for (int number = 0; number < QUERIES; number++) {
      Query exact = query(number, strategy.withMode(CatapultMode.OFF).withBeamWidth(2000));
      float tenth = searcher.search(exact, 10).scoreDocs[9].score;
      for (ScoreDoc hit : searcher.search(query(number, strategy), 10).scoreDocs) {
        found += hit.score >= tenth ? 1 : 0;
      }
    }
    return found;
  }

  @Test
  public void everyEntryLinkAndEdgeIsKeptAndOutlivesTheNextSnapshot() throws IOException {
    try (Directory directory =
            new MMapDirectory(FOLDER.resolve(Fixture.INDEX), NoLockFactory.INSTANCE);
        DirectoryReader reader = DirectoryReader.open(directory)) {
      Path migrated = scratch.getRoot().toPath().resolve("snapshot");
      for (Path file : List.of(FOLDER.resolve(Fixture.SNAPSHOT), migrated)) {
        registry.clear();
        assertEquals(ENTRIES, registry.load(file));
        CatapultSearcher whole = new CatapultSearcher(reader);
        whole.warm();
        assertEquals(ENTRIES, registry.stats().get("v").entries());
        assertEquals(LINKS + EDGES, links(directory));
        registry.save(migrated);

        CatapultSearchStrategy narrow = CatapultSearchStrategy.DEFAULT.withBeamWidth(10);
        assertAtLeast(
            "hits from its catapults, over those without",
            1.5,
            hits(whole, narrow.withLearning(false))
                / hits(whole, narrow.withMode(CatapultMode.OFF)));
        assertEquals(QUERIES, registry.stats().get("v").catapultHits());
        assertEquals(0, registry.stats().get("v").replays());
      }
    }
  }
}
