package io.github.lucenecatapult.examples;

import io.github.lucenecatapult.CatapultCodec;
import io.github.lucenecatapult.CatapultRegistry;
import io.github.lucenecatapult.CatapultSearchStrategy;
import io.github.lucenecatapult.CatapultSearcher;
import io.github.lucenecatapult.CatapultSettings;
import io.github.lucenecatapult.CatapultVectorsFormat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.lucene99.Lucene99HnswVectorsFormat;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;

/** Sets how the graph is built, and shows what a query's beam width costs. */
public final class Tuning {
  /** What one beam width found, and the vectors that it scored for it. */
  record Outcome(List<Integer> ids, long vectorsScored) {}

  private Tuning() {}

  public static void main(String[] args) throws IOException {
    Sample.inTemporaryFolder(folder -> run(folder, 10, 200).forEach(System.out::println));
  }

  static List<Outcome> run(Path folder, int... beamWidths) throws IOException {
    CatapultSettings settings =
        CatapultSettings.DEFAULT.withMaxDegree(48).withBuildBeamWidth(200).withAlpha(1.3f);
    IndexWriterConfig config = new IndexWriterConfig().setCodec(new CatapultCodec(settings));

    List<Outcome> outcomes = new ArrayList<>();
    try (Directory directory = FSDirectory.open(folder)) {
      Sample.index(directory, config, 0, 3000);
      try (DirectoryReader reader = DirectoryReader.open(directory)) {
        for (int beamWidth : beamWidths) {
          Query query = withFixedEffort(Sample.queries(1).getFirst(), beamWidth);
          TopDocs hits = new CatapultSearcher(reader).search(query, 10);
          CatapultRegistry registry = CatapultRegistry.shared();
          long scored = Objects.requireNonNull(registry.stats().get("embedding")).vectorsScored();
          outcomes.add(new Outcome(Sample.ids(reader, hits), scored));
          registry.clear();
        }
      }
    }
    return outcomes;
  }

  /** Leaves the beam to the library. */
  static Query withHighRecall(float[] target) {
    CatapultSearchStrategy strategy = CatapultSearchStrategy.DEFAULT.withTargetRecall(0.99);
    return new KnnFloatVectorQuery("embedding", target, 10, null, strategy);
  }

  private static Query withFixedEffort(float[] target, int beamWidth) {
    CatapultSearchStrategy strategy = CatapultSearchStrategy.DEFAULT.withBeamWidth(beamWidth);
    return new KnnFloatVectorQuery("embedding", target, 10, null, strategy);
  }

  /** A codec that leaves every vector field but one in Lucene's HNSW. */
  static Codec forOneField() {
    KnnVectorsFormat catapult = new CatapultVectorsFormat();
    KnnVectorsFormat hnsw = new Lucene99HnswVectorsFormat();
    return new CatapultCodec(
        Codec.getDefault(), field -> field.equals("embedding") ? catapult : hnsw);
  }
}
