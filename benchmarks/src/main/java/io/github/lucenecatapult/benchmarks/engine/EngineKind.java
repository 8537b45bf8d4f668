package io.github.lucenecatapult.benchmarks.engine;

import io.github.lucenecatapult.CatapultMode;
import io.github.lucenecatapult.CatapultSearchStrategy;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.jspecify.annotations.Nullable;

/** Every engine that a flag can name. */
public enum EngineKind {
  HNSW("Lucene HNSW", Layout.HNSW),
  ACORN("Lucene HNSW, ACORN", Layout.HNSW),
  HNSW_M32("Lucene HNSW, M=32", Layout.HNSW_M32),
  HNSW_INT7("Lucene HNSW, 7-bit", Layout.HNSW_INT7),
  HNSW_INT4("Lucene HNSW, 4-bit", Layout.HNSW_INT4),
  HNSW_INT4_M32("Lucene HNSW, 4-bit, M=32", Layout.HNSW_INT4_M32),
  HNSW_INT2("Lucene HNSW, 2-bit", Layout.HNSW_INT2),
  HNSW_INT1("Lucene HNSW, 1-bit", Layout.HNSW_INT1),
  JVECTOR("JVector", null),
  JVECTOR_PQ("JVector, PQ", null),
  HNSW_CATAPULTS("CatapultKnnQuery on HNSW", Layout.HNSW),
  OFF("Catapult OFF", Layout.CATAPULT),
  COLD("Catapult, empty registry", Layout.CATAPULT),
  BEST_HIT("Catapult BEST_HIT", Layout.CATAPULT),
  NEIGHBORHOOD("Catapult", Layout.CATAPULT),
  SEARCHER("CatapultSearcher", Layout.CATAPULT),
  SEARCHER_OFF("CatapultSearcher OFF", Layout.CATAPULT),
  SEARCHER_LABELS("CatapultSearcher with labels", Layout.CATAPULT_LABELS),
  FORCE_MERGED("CatapultSearcher, one segment", Layout.CATAPULT),
  HALF(Layout.CATAPULT_HALF.title(), Layout.CATAPULT_HALF),
  SMALL(Layout.CATAPULT_SMALL.title(), Layout.CATAPULT_SMALL),
  LEAN(Layout.CATAPULT_LEAN.title(), Layout.CATAPULT_LEAN),
  KNN_QUERY("CatapultKnnQuery", Layout.CATAPULT),
  LABELS_OFF("Catapult OFF with labels", Layout.CATAPULT_LABELS),
  LABELS("Catapult with labels", Layout.CATAPULT_LABELS);

  /** Lucene's ACORN search applies to filters that accept less than this percentage. */
  private static final int ACORN_THRESHOLD = 60;

  private final String title;
  private final @Nullable Layout layout;

  EngineKind(String title, @Nullable Layout layout) {
    this.title = title;
    this.layout = layout;
  }

  /** Catapult alone has nothing to be compared with, so Lucene's default is put before it. */
  public static List<EngineKind> withBaseline(List<EngineKind> kinds) {
    return kinds.equals(List.of(SEARCHER)) ? List.of(HNSW, SEARCHER) : kinds;
  }

  public String title() {
    return title;
  }

  /** The format of its Lucene index; JVector has none. */
  public Optional<Layout> layout() {
    return Optional.ofNullable(layout);
  }

  /** This engine on an index in its layout. */
  public Engine on(LuceneIndex index) throws IOException {
    return on(index, CatapultSearchStrategy.DEFAULT);
  }

  /** The same, with the strategy that the library's engines start from. */
  public Engine on(LuceneIndex index, CatapultSearchStrategy standard) throws IOException {
    return switch (this) {
      case HNSW, HNSW_M32, HNSW_INT7, HNSW_INT4, HNSW_INT4_M32, HNSW_INT2, HNSW_INT1 ->
          new HnswEngine(
              title, index, KnnSearchStrategy.Hnsw.DEFAULT, layout().orElseThrow().quantized());
      case ACORN ->
          new HnswEngine(title, index, new KnnSearchStrategy.Hnsw(ACORN_THRESHOLD), false);
      case OFF, LABELS_OFF -> stock(index, false, standard.withMode(CatapultMode.OFF));
      case COLD -> stock(index, false, standard.withLearning(false));
      case BEST_HIT -> stock(index, true, standard.withMode(CatapultMode.BEST_HIT));
      case NEIGHBORHOOD, LABELS -> stock(index, true, standard);
      case SEARCHER, SEARCHER_LABELS, FORCE_MERGED, HALF, SMALL, LEAN ->
          stock(index.whole(), true, standard);
      case SEARCHER_OFF -> stock(index.whole(), false, standard.withMode(CatapultMode.OFF));
      case KNN_QUERY -> new CatapultEngine(title, index.whole(), true, CatapultEngine::ownQuery);
      case HNSW_CATAPULTS -> new CatapultEngine(title, index, true, CatapultEngine::ownQueryOnHnsw);
      case JVECTOR, JVECTOR_PQ -> throw new IllegalStateException(title + " has no Lucene index");
    };
  }

  private Engine stock(LuceneIndex index, boolean learns, CatapultSearchStrategy strategy) {
    return new CatapultEngine(title, index, learns, CatapultEngine.stock(strategy));
  }
}
