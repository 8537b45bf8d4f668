package io.github.lucenecatapult.examples;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import io.github.lucenecatapult.CatapultCodec;
import io.github.lucenecatapult.CatapultKnnQuery;
import java.io.IOException;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.lucene.document.IntField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.index.SegmentInfos;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortedNumericSelector;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class MigrationTest {
  private static final String HNSW = "Lucene99HnswVectorsFormat";
  private static final String CATAPULT = "CatapultVectors1";

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  @Test
  public void aSingleSegmentGoesInAndOut() throws IOException {
    try (Directory directory = FSDirectory.open(folder.getRoot().toPath())) {
      Sample.index(directory, new IndexWriterConfig(), 0, 600);
      Migration.migrateIn(directory);
      assertHolds(directory, List.of(CATAPULT), 600, id -> true);
      Migration.migrateOut(directory);
      assertHolds(directory, List.of(HNSW), 600, id -> true);
    }
  }

  @Test
  public void mixedSegmentsWithDeletesAreSearchedAndAllRewritten() throws IOException {
    try (Directory directory = FSDirectory.open(folder.getRoot().toPath())) {
      Sample.index(directory, new IndexWriterConfig(), 0, 700);
      Sample.index(directory, new IndexWriterConfig().setCodec(new CatapultCodec()), 700, 1400);
      Sample.index(directory, new IndexWriterConfig(), 1400, 1450);
      IndexWriterConfig config = new IndexWriterConfig().setMergePolicy(NoMergePolicy.INSTANCE);
      try (IndexWriter writer = new IndexWriter(directory, config)) {
        writer.deleteDocuments(IntField.newRangeQuery("price", 0, 4));
      }
      IntPredicate live = id -> Sample.price(id) > 4;
      assertHolds(directory, List.of(HNSW, CATAPULT, HNSW), 1450, live);

      Migration.rewrite(directory, withoutOtherMerges().setCodec(new CatapultCodec()));
      assertHolds(directory, List.of(CATAPULT, CATAPULT, CATAPULT), 1450, live);
      Migration.rewrite(directory, withoutOtherMerges());
      assertHolds(directory, List.of(HNSW, HNSW, HNSW), 1450, live);
    }
  }

  @Test
  public void anIndexSortIsKept() throws IOException {
    Sort sort = new Sort(IntField.newSortField("price", false, SortedNumericSelector.Type.MIN));
    try (Directory directory = FSDirectory.open(folder.getRoot().toPath())) {
      Sample.index(directory, new IndexWriterConfig().setIndexSort(sort), 0, 600);
      Migration.rewrite(
          directory, new IndexWriterConfig().setIndexSort(sort).setCodec(new CatapultCodec()));
      assertHolds(directory, List.of(CATAPULT), 600, id -> true);
      assertEquals(sort, SegmentInfos.readLatestCommit(directory).info(0).info.getIndexSort());
    }
  }

  /** So that the number of segments is known. */
  private static IndexWriterConfig withoutOtherMerges() {
    return new IndexWriterConfig().setMergePolicy(NoMergePolicy.INSTANCE);
  }

  private static void assertHolds(
      Directory directory, List<String> formats, int documents, IntPredicate live)
      throws IOException {
    assertEquals(formats, Migration.formats(directory));
    try (DirectoryReader reader = DirectoryReader.open(directory)) {
      assertEquals(IntStream.range(0, documents).filter(live).count(), reader.numDocs());
      for (LeafReaderContext leaf : reader.leaves()) {
        FloatVectorValues vectors = leaf.reader().getFloatVectorValues("embedding");
        assertEquals(leaf.reader().maxDoc(), vectors.size());
        for (int doc = 0; doc < vectors.size(); doc++) {
          Number id = leaf.reader().storedFields().document(doc).getField("id").numericValue();
          assertArrayEquals(Sample.vector(id.intValue()), vectors.vectorValue(doc), 0);
        }
      }
      for (float[] target : Sample.queries(10)) {
        for (Query query :
            List.of(
                new KnnFloatVectorQuery("embedding", target, 50),
                new CatapultKnnQuery("embedding", target, 50))) {
          List<Integer> ids = Sample.ids(reader, new IndexSearcher(reader).search(query, 10));
          assertTrue(ids.stream().allMatch(live::test));
          Nearest.assertMostOf(Nearest.to(target, 10, documents, live), ids);
        }
      }
    }
  }
}
