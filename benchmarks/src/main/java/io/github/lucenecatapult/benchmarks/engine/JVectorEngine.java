package io.github.lucenecatapult.benchmarks.engine;

import io.github.jbellis.jvector.disk.RandomAccessReader;
import io.github.jbellis.jvector.disk.ReaderSupplier;
import io.github.jbellis.jvector.disk.ReaderSupplierFactory;
import io.github.jbellis.jvector.disk.SimpleWriter;
import io.github.jbellis.jvector.graph.GraphIndexBuilder;
import io.github.jbellis.jvector.graph.GraphSearcher;
import io.github.jbellis.jvector.graph.ListRandomAccessVectorValues;
import io.github.jbellis.jvector.graph.RandomAccessVectorValues;
import io.github.jbellis.jvector.graph.SearchResult;
import io.github.jbellis.jvector.graph.disk.OnDiskGraphIndex;
import io.github.jbellis.jvector.graph.similarity.DefaultSearchScoreProvider;
import io.github.jbellis.jvector.graph.similarity.SearchScoreProvider;
import io.github.jbellis.jvector.quantization.PQVectors;
import io.github.jbellis.jvector.quantization.ProductQuantization;
import io.github.jbellis.jvector.util.Bits;
import io.github.jbellis.jvector.vector.VectorSimilarityFunction;
import io.github.jbellis.jvector.vector.VectorizationProvider;
import io.github.jbellis.jvector.vector.types.VectorFloat;
import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.Progress;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.LongAdder;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * JVector, called directly and so spared Lucene's fixed cost. Its graphs are mapped, and its
 * vectors are on the heap. Each segment is one graph; all are searched and their hits merged.
 */
final class JVectorEngine implements Engine, Closeable {
  private static final int DEGREE = 32;
  private static final int BUILD_BEAM = 100;
  private static final float OVERFLOW = 1.2f;
  private static final float ALPHA = 1.2f;
  private static final int DIMENSIONS_PER_CODE_BYTE = 4;
  private static final int CENTROIDS = 256;

  /** Held, since a logger that nothing refers to forgets its level. */
  private static final Logger LOG = Logger.getLogger("io.github.jbellis.jvector");

  static {
    LOG.setLevel(Level.SEVERE); // It warns for each subspace of each small segment.
  }

  private record Segment(
      int base,
      RandomAccessVectorValues vectors,
      ThreadLocal<GraphSearcher> searcher,
      @Nullable PQVectors codes) {}

  private final String name;
  private final String id;
  private final Corpus corpus;
  private final int segmentCount;
  private final VectorSimilarityFunction similarity;
  private final List<Segment> segments = new ArrayList<>();
  private final List<Closeable> files = new ArrayList<>();
  private final LongAdder scored = new LongAdder();
  final BuildCost cost;

  JVectorEngine(String name, Cache cache, Corpus corpus, int segmentCount, boolean compressed)
      throws IOException {
    this.name = name;
    this.corpus = corpus;
    this.segmentCount = segmentCount;
    id = "JVECTOR-%d-%s-%d".formatted(OnDiskGraphIndex.CURRENT_VERSION, corpus.id(), segmentCount);
    similarity =
        switch (corpus.similarity()) {
          case EUCLIDEAN -> VectorSimilarityFunction.EUCLIDEAN;
          case COSINE -> VectorSimilarityFunction.COSINE;
          case DOT_PRODUCT, MAXIMUM_INNER_PRODUCT -> VectorSimilarityFunction.DOT_PRODUCT;
        };
    Built graphs = Built.cached(cache, id, this::writeGraphs);
    Built codes = compressed ? Built.cached(cache, id + "-PQ", this::writeCodes) : null;
    cost = codes == null ? graphs.cost() : graphs.cost().plus(codes.cost());
    for (int segment = 0; segment < segmentCount; segment++) {
      ReaderSupplier file = ReaderSupplierFactory.open(graphs.folder().resolve("" + segment));
      files.add(file::close);
      OnDiskGraphIndex graph = OnDiskGraphIndex.load(file);
      segments.add(
          new Segment(
              base(segment),
              vectors(segment),
              ThreadLocal.withInitial(() -> new GraphSearcher(graph)),
              codes == null ? null : readCodes(codes.folder().resolve("" + segment))));
    }
  }

  private int base(int segment) {
    return corpus.segmentStart(segment, segmentCount);
  }

  private RandomAccessVectorValues vectors(int segment) {
    List<VectorFloat<?>> rows = new ArrayList<>();
    for (int row = base(segment); row < base(segment + 1); row++) {
      rows.add(wrap(corpus.vectors()[row]));
    }
    return new ListRandomAccessVectorValues(rows, corpus.dimensions());
  }

  /** Copies, since JVector's native kernels cannot wrap an array. */
  private static VectorFloat<?> wrap(float[] vector) {
    VectorFloat<?> copy =
        VectorizationProvider.getInstance().getVectorTypeSupport().createFloatVector(vector.length);
    for (int i = 0; i < vector.length; i++) {
      copy.set(i, vector[i]);
    }
    return copy;
  }

  @SuppressWarnings("deprecation") // Its successor takes the hierarchy from a global setting.
  private void writeGraphs(Path folder) throws IOException {
    Progress.note("Indexing: JVector");
    for (int segment = 0; segment < segmentCount; segment++) {
      RandomAccessVectorValues vectors = vectors(segment);
      try (GraphIndexBuilder builder =
          new GraphIndexBuilder(vectors, similarity, DEGREE, BUILD_BEAM, OVERFLOW, ALPHA, true)) {
        OnDiskGraphIndex.write(builder.build(vectors), vectors, folder.resolve("" + segment));
      }
    }
  }

  private void writeCodes(Path folder) throws IOException {
    Progress.note("Training: JVector's product quantizer");
    int subspaces = Math.max(1, corpus.dimensions() / DIMENSIONS_PER_CODE_BYTE);
    for (int segment = 0; segment < segmentCount; segment++) {
      RandomAccessVectorValues vectors = vectors(segment);
      ProductQuantization quantizer =
          ProductQuantization.compute(
              vectors,
              subspaces,
              Math.min(CENTROIDS, vectors.size()),
              similarity == VectorSimilarityFunction.EUCLIDEAN);
      try (SimpleWriter out = new SimpleWriter(folder.resolve("" + segment))) {
        quantizer
            .encodeAll(vectors, ForkJoinPool.commonPool())
            .write(out, OnDiskGraphIndex.CURRENT_VERSION);
      }
    }
  }

  private static PQVectors readCodes(Path path) throws IOException {
    try (ReaderSupplier file = ReaderSupplierFactory.open(path);
        RandomAccessReader in = file.get()) {
      return PQVectors.load(in);
    }
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public int[] search(Request request, int k, int width) {
    VectorFloat<?> query = wrap(request.vector());
    List<ScoreDoc> hits = new ArrayList<>();
    for (Segment segment : segments) {
      SearchScoreProvider scores =
          segment.codes == null
              ? DefaultSearchScoreProvider.exact(query, similarity, segment.vectors)
              : new DefaultSearchScoreProvider(
                  segment.codes.precomputedScoreFunctionFor(query, similarity),
                  segment.vectors.rerankerFor(query, similarity));
      Bits accepted =
          request.filter() == null ? Bits.ALL : node -> request.accepts(segment.base + node);
      SearchResult result =
          segment.searcher.get().search(scores, k, Math.max(k, width), 0, 0, accepted);
      scored.add(result.getVisitedCount() + result.getRerankedCount());
      for (SearchResult.NodeScore hit : result.getNodes()) {
        hits.add(new ScoreDoc(segment.base + hit.node, hit.score));
      }
    }
    hits.sort((a, b) -> Float.compare(b.score, a.score));
    int[] rows = new int[Math.min(k, hits.size())];
    Arrays.setAll(rows, i -> hits.get(i).doc);
    return rows;
  }

  @Override
  public Counts counts() {
    return Counts.ofScored(scored.sum());
  }

  @Override
  public Optional<String> stableId() {
    return Optional.of(id + name);
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(files);
  }
}
