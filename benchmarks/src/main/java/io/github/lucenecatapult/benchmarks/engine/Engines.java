package io.github.lucenecatapult.benchmarks.engine;

import static io.github.lucenecatapult.benchmarks.support.BadInputException.refuse;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.History;
import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.Progress;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.lucene.util.IOFunction;
import org.apache.lucene.util.IOSupplier;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/** Opens engines on one corpus, in so many segments or live, and builds what the cache lacks. */
public final class Engines implements Closeable {
  /** Of each index opened so far that does not change, by its title. */
  public final Map<String, BuildCost> costs = new LinkedHashMap<>();

  /** The live indexes opened so far. */
  public final Map<Layout, Recording> recordings = new EnumMap<>(Layout.class);

  private final Cache cache;
  private final Corpus corpus;
  private final int segments;
  private final @Nullable History history;
  private final Map<Layout, LuceneIndex> indexes = new EnumMap<>(Layout.class);
  private final Map<Object, Engine> engines = new HashMap<>();
  private final List<Closeable> opened = new ArrayList<>();

  /** With a history, the engines are live ones. With null, the index holds still. */
  public Engines(Cache cache, Corpus corpus, int segments, @Nullable History history) {
    refuse(
        segments > corpus.size(),
        "%d documents cannot fill %d segments".formatted(corpus.size(), segments));
    this.cache = cache;
    this.corpus = corpus;
    this.segments = segments;
    this.history = history;
  }

  public Built built(Layout layout) throws IOException {
    String name = "%s-%s-%s-%d".formatted(layout, layout.version(), corpus.id(), segments);
    Built built =
        Built.cached(
            cache,
            name,
            folder -> {
              Progress.note("Indexing: " + layout.title());
              Indexer.write(folder, layout, corpus, indexer -> indexer.fill(segments));
            });
    costs.put(layout.title(), built.cost());
    return built;
  }

  public LuceneIndex index(Layout layout) throws IOException {
    return once(indexes, layout, () -> keep(LuceneIndex.open(built(layout))));
  }

  public Engine get(EngineKind kind) throws IOException {
    Optional<LuceneSearch> stock = kind.stock();
    return stock.isPresent() ? get(stock.get()) : once(engines, kind, () -> open(kind));
  }

  public Engine get(LuceneSearch search) throws IOException {
    return once(
        engines, search, () -> open(search.layout(), index -> new HnswEngine(index, search)));
  }

  /** One of the library's engines, which finds its own effort for a recall. */
  public Engine aimingAt(EngineKind kind, double recall) throws IOException {
    return open(kind.layout().orElseThrow(), index -> kind.aimingAt(recall, index));
  }

  /** The live searcher, whose queries do not wait for the work that a refresh sets off. */
  public Engine rushed() throws IOException {
    return ((LiveEngine) open(EngineKind.SEARCHER)).rushed();
  }

  private static <K, V> V once(Map<K, V> open, K key, IOSupplier<V> opener) throws IOException {
    V value = open.get(key);
    if (value == null) {
      value = opener.get();
      open.put(key, value);
    }
    return value;
  }

  private Engine open(EngineKind kind) throws IOException {
    if (kind == EngineKind.FORCE_MERGED && history != null) {
      return keep(new Engines(cache, corpus.first(history.size), 1, null)).get(kind);
    }
    if (kind.layout().isPresent()) {
      return open(kind.layout().get(), kind::on);
    }
    refuse(history != null, kind.title() + " has no Lucene index, so it has no live one");
    if (kind == EngineKind.JVECTOR || kind == EngineKind.JVECTOR_PQ) {
      var jvector =
          new JVectorEngine(kind.title(), cache, corpus, segments, kind == EngineKind.JVECTOR_PQ);
      costs.put(kind.title(), jvector.cost);
      return keep(jvector);
    }
    refuse(segments > 1, kind.title() + " has no segments; give --segments 1");
    NativeEngine peer = new NativeEngine(kind, NativeLibrary.of(kind).home(), cache, corpus);
    costs.put(kind.title(), peer.cost);
    return keep(peer);
  }

  private Engine open(Layout layout, IOFunction<LuceneIndex, Engine> recipe) throws IOException {
    if (history == null) {
      return recipe.apply(index(layout));
    }
    Recording recording = Recording.of(cache, layout, corpus, history);
    recordings.put(layout, recording);
    return keep(new LiveEngine(recording.index(), recipe));
  }

  private <T extends Closeable> T keep(T resource) {
    opened.add(resource);
    return resource;
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(opened);
  }
}
