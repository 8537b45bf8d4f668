package io.github.lucenecatapult.benchmarks.engine;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.support.BadInputException;
import io.github.lucenecatapult.benchmarks.support.Cache;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import org.apache.lucene.util.IOUtils;

/** Opens engines on one corpus in so many segments, building what the cache lacks. */
public final class Engines implements Closeable {
  private final Cache cache;
  private final Corpus corpus;
  private final int segments;
  private final Map<Layout, LuceneIndex> indexes = new EnumMap<>(Layout.class);
  private final Map<EngineKind, Engine> engines = new EnumMap<>(EngineKind.class);
  private final Map<String, BuildCost> costs = new LinkedHashMap<>();
  private final List<Closeable> opened = new ArrayList<>();

  public Engines(Cache cache, Corpus corpus, int segments) {
    if (segments > corpus.size()) {
      throw new BadInputException(
          "%d documents cannot fill %d segments".formatted(corpus.size(), segments));
    }
    this.cache = cache;
    this.corpus = corpus;
    this.segments = segments;
  }

  public Built built(Layout layout) throws IOException {

    String name = "%s-%s-%s-%d".formatted(layout, layout.version(), corpus.id(), segments);
    Built built =
        Built.cached(cache, name, folder -> Indexer.build(folder, layout, corpus, segments));
    costs.put(layout.title(), built.cost());
    return built;
  }

  public LuceneIndex index(Layout layout) throws IOException {
    LuceneIndex index = indexes.get(layout);
    if (index == null) {
      index = LuceneIndex.open(built(layout));
      indexes.put(layout, index);
      opened.add(index);
    }
    return index;
  }

  public Engine get(EngineKind kind) throws IOException {
    Engine engine = engines.get(kind);
    if (engine == null) {
      engine = kind.layout().isPresent() ? kind.on(index(kind.layout().get())) : jvector(kind);
      engines.put(kind, engine);
    }
    return engine;
  }

  public List<Engine> get(List<EngineKind> kinds) throws IOException {
    List<Engine> list = new ArrayList<>();
    for (EngineKind kind : new LinkedHashSet<>(kinds)) {
      list.add(get(kind));
    }
    return list;
  }

  private Engine jvector(EngineKind kind) throws IOException {
    JVectorEngine engine =
        new JVectorEngine(kind.title(), cache, corpus, segments, kind == EngineKind.JVECTOR_PQ);
    opened.add(engine);
    costs.put(kind.title(), engine.cost());
    return engine;
  }

  /** Of each index opened so far, by its title. */
  public Map<String, BuildCost> costs() {
    return costs;
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(opened);
  }
}
