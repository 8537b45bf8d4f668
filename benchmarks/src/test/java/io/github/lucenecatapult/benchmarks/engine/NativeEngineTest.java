package io.github.lucenecatapult.benchmarks.engine;

import static io.github.lucenecatapult.benchmarks.Samples.assertRefused;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeTrue;

import io.github.lucenecatapult.benchmarks.Samples;
import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.measure.ExactAnswers;
import io.github.lucenecatapult.benchmarks.support.Cache;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class NativeEngineTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private static Corpus corpus(VectorSimilarityFunction similarity) {
    return new Corpus("random", Samples.gaussian(new Random(1), 1000, 21), List.of(), similarity);
  }

  @Test
  public void installedPeersFindTheNearestUnderEachSimilarity() throws IOException {
    List<EngineKind> peers =
        EnumSet.range(EngineKind.HNSWLIB, EngineKind.FAISS_IVF).stream()
            .filter(peer -> NativeLibrary.of(peer).isIn(NativeLibrary.of(peer).home()))
            .toList();
    assumeTrue("neither hnswlib nor faiss is installed", !peers.isEmpty());
    Cache cache = new Cache(folder.getRoot().toPath());
    List<Request> requests =
        Arrays.stream(Samples.gaussian(new Random(2), 50, 21))
            .map(vector -> new Request(vector, null))
            .toList();
    for (String similarity : List.of("EUCLIDEAN", "COSINE", "MAXIMUM_INNER_PRODUCT")) {
      Corpus corpus = corpus(VectorSimilarityFunction.valueOf(similarity));
      ExactAnswers answers = ExactAnswers.compute(corpus, requests, 10);
      for (EngineKind peer : peers) {
        Path home = NativeLibrary.of(peer).home();
        try (NativeEngine engine = new NativeEngine(peer, home, cache, corpus);
            NativeEngine cached = new NativeEngine(peer, home, cache, corpus)) {
          int[][] hits =
              requests.stream().map(r -> engine.search(r, 10, 1000)).toArray(int[][]::new);
          double recall = answers.meanRecall(hits, 10);
          assertTrue(peer + ", " + similarity + ": " + recall, recall > 0.98);
          assertEquals(engine.cost, cached.cost);
          int[] all = engine.search(requests.getFirst(), 1200, 1200);
          assertTrue(all.length > 10 && Arrays.stream(all).allMatch(row -> row >= 0));
          Request filtered = new Request(new float[21], corpus.withLabel("a"));
          assertRefused("plain queries", () -> engine.search(filtered, 10, 10));
        }
      }
    }
  }

  @Test
  public void aMissingLibrarySaysWhatToInstall() {
    Path empty = folder.getRoot().toPath();
    Cache cache = new Cache(empty);
    Corpus corpus = corpus(VectorSimilarityFunction.EUCLIDEAN);
    assertRefused(
        "libhnswlib-dev", () -> new NativeEngine(EngineKind.HNSWLIB, empty, cache, corpus));
    assertRefused(
        "faiss=1.7.4", () -> new NativeEngine(EngineKind.FAISS_IVF, empty, cache, corpus));
  }
}
