package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.TestIndex.FIELD;
import static io.github.lucenecatapult.TestIndex.LEARNING;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import io.github.lucenecatapult.codec.StoredGraphs;
import io.github.lucenecatapult.codec.WriteSettings;
import io.github.lucenecatapult.graph.GraphShape;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.KnnByteVectorField;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.SegmentInfos;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnByteVectorQuery;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/**
 * Sizes that take most of an hour, and gigabytes of disk. The Maven profile {@code huge} runs them.
 */
public class HugeIT {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  /** Flushes no graphs, so that the one graph built is the merge's. */
  private static final KnnVectorsFormat NO_GRAPHS =
      new CatapultVectorsFormat(
          new WriteSettings(new GraphShape(4, 8, 1), Map.of(), Integer.MAX_VALUE, 1));

  @Test
  public void aMillionVectorsOf384DimensionsMergeInOneGigabyte() throws IOException {
    assertTrue("the heap must be capped", Runtime.getRuntime().maxMemory() <= 1L << 30);
    // The degree sets the heap that a build takes, and the beam only its time.
    KnnVectorsFormat format =
        new CatapultVectorsFormat(CatapultSettings.DEFAULT.withBuildBeamWidth(32));
    assertFindsItsOwnVectors(1_000_000, 384, format, format, 64);
  }

  @Test
  public void codesAndVectorsPastTwoGibibytes() throws IOException {
    KnnVectorsFormat format =
        new CatapultVectorsFormat(
            CatapultSettings.DEFAULT.withMaxDegree(16).withBuildBeamWidth(16));
    try (Directory directory = new MMapDirectory(folder.getRoot().toPath())) {
      // Bytes, so that the raw vectors are only twice the size of their codes.
      int size = 275_000;
      int dimension = CatapultVectorsFormat.MAX_DIMENSIONS;
      IntFunction<byte[]> vectors = id -> TestIndex.bytes(Topics.times(20, vector(id, dimension)));
      build(
          directory,
          size,
          id -> new KnnByteVectorField(FIELD, vectors.apply(id)),
          NO_GRAPHS,
          format);
      assertTrue(length(directory, ".cvc") > 1L << 31 && length(directory, ".vec") > 1L << 32);
      assertFinds(
          directory,
          size,
          id ->
              new KnnByteVectorQuery(
                  FIELD, vectors.apply(id), 10, null, LEARNING.withBeamWidth(200)));
    }
  }

  @Test
  public void aGraphPastTwoGibibytes() throws IOException {
    // Rows are padded to the degree, so a narrow beam still fills the file.
    KnnVectorsFormat format =
        new CatapultVectorsFormat(new WriteSettings(new GraphShape(512, 16, 1), Map.of()));
    assertTrue(assertFindsItsOwnVectors(1_060_000, 16, NO_GRAPHS, format, 200) > 1L << 31);
  }

  @Test
  public void moreThanSixteenMillionNodes() throws IOException {
    KnnVectorsFormat format =
        new CatapultVectorsFormat(
            CatapultSettings.DEFAULT.withMaxDegree(12).withBuildBeamWidth(12));
    assertFindsItsOwnVectors((1 << 24) + 200_000, 12, NO_GRAPHS, format, 1000);
  }

  /** Returns the length of the graph file. */
  private long assertFindsItsOwnVectors(
      int size, int dimension, KnnVectorsFormat flushes, KnnVectorsFormat merge, int beamWidth)
      throws IOException {
    try (Directory directory = new MMapDirectory(folder.getRoot().toPath())) {
      build(
          directory,
          size,
          id -> new KnnFloatVectorField(FIELD, vector(id, dimension)),
          flushes,
          merge);
      assertFinds(
          directory,
          size,
          id ->
              new KnnFloatVectorQuery(
                  FIELD, vector(id, dimension), 10, null, LEARNING.withBeamWidth(beamWidth)));
      return length(directory, ".cvg");
    }
  }

  /** Sixteen random coordinates, repeated: cheap to make again, and of low intrinsic dimension. */
  private static float[] vector(int id, int dimension) {
    SplittableRandom random = new SplittableRandom(id);
    float[] vector = new float[dimension];
    for (int d = 0; d < dimension; d++) {
      vector[d] = d < 16 ? (float) random.nextGaussian() : vector[d - 16];
    }
    return vector;
  }

  /** Documents keep their order, so an id is a doc id. */
  private static void build(
      Directory directory,
      int size,
      IntFunction<Field> fields,
      KnnVectorsFormat flushes,
      KnnVectorsFormat merge)
      throws IOException {
    try (IndexWriter writer =
        new IndexWriter(
            directory, TestIndex.config(TestIndex.codec(flushes)).setMaxBufferedDocs(size / 4))) {
      for (int id = 0; id < size; id++) {
        writer.addDocument(List.of(fields.apply(id)));
      }
      writer.commit();
    }
    try (IndexWriter writer =
        new IndexWriter(directory, TestIndex.config(TestIndex.codec(merge)))) {
      assertTrue(SegmentInfos.readLatestCommit(directory).size() > 1);
      writer.forceMerge(1);
      writer.commit();
    }
  }

  /** Searches for the last documents, whose offsets are the largest, cold and then by catapult. */
  private static void assertFinds(Directory directory, int size, IntFunction<Query> queries)
      throws IOException {
    try (DirectoryReader reader = DirectoryReader.open(directory)) {
      CatapultRegistry.shared().clear();
      assertEquals(size, reader.leaves().getFirst().reader().numDocs());
      StoredGraphs.assertReachable(reader);
      IndexSearcher searcher = new IndexSearcher(reader);
      for (int pass = 0; pass < 2; pass++) {
        int found = 0;
        for (int id = size - 200; id < size; id++) {
          found += searcher.search(queries.apply(id), 1).scoreDocs[0].doc == id ? 1 : 0;
        }
        assertAtLeast("found among " + size, 0.9, found / 200.0);
      }
      assertTrue(TestIndex.stats().graphWalks() > 0 && TestIndex.stats().replays() > 0);
    }
  }

  private static long length(Directory directory, String extension) throws IOException {
    return directory.fileLength(
        Arrays.stream(directory.listAll())
            .filter(name -> name.endsWith(extension))
            .findFirst()
            .orElseThrow());
  }
}
