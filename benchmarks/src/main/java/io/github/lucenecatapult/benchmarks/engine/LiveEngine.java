package io.github.lucenecatapult.benchmarks.engine;

import io.github.lucenecatapult.CatapultRegistry;
import io.github.lucenecatapult.CatapultSearchStrategy;
import io.github.lucenecatapult.CatapultSearcher;
import io.github.lucenecatapult.benchmarks.data.Moment;
import io.github.lucenecatapult.benchmarks.data.Request;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexCommit;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IOUtils;

/**
 * An engine on a {@link Recording}, which is refreshed to the moment of each request.
 *
 * <p>Replayed, refreshes come dozens of times a second, where an application has about one. So the
 * links are finished after each, unless the engine is {@linkplain #rushed rushed}.
 */
public final class LiveEngine implements Engine, Closeable {
  private static final Set<EngineKind> LINKING =
      Set.of(EngineKind.SEARCHER, EngineKind.HALF, EngineKind.SMALL, EngineKind.LEAN);

  private final EngineKind kind;
  private final CatapultSearchStrategy strategy;
  private final Recording recording;
  private final Directory directory;
  private final List<IndexCommit> commits;
  private DirectoryReader reader;
  private Engine engine;
  private int refresh;
  private boolean rushed;

  /** What the engines of earlier refreshes have counted. */
  private Counts earlier = Counts.ofScored(0);

  public LiveEngine(EngineKind kind, Recording recording) throws IOException {
    this(kind, CatapultSearchStrategy.DEFAULT, recording);
  }

  public LiveEngine(EngineKind kind, CatapultSearchStrategy strategy, Recording recording)
      throws IOException {
    this.strategy = strategy;
    this.kind = kind;
    this.recording = recording;
    directory = new MMapDirectory(recording.index());
    commits = DirectoryReader.listCommits(directory);
    reader = DirectoryReader.open(commits.getFirst());
    engine = kind.on(new LuceneIndex(reader, () -> {}, null), strategy);
  }

  /** From now on, queries do not wait for the background work that a refresh sets off. */
  public LiveEngine rushed() {
    rushed = true;
    return this;
  }

  @Override
  public String name() {
    return rushed ? kind.title() + ", rushed" : kind.title();
  }

  @Override
  public void await(Request request) throws IOException {
    Moment moment = request.moment();
    if (moment != null && moment.refresh() != refresh) {
      refreshTo(moment.refresh());
      if (!rushed && LINKING.contains(kind)) {
        new CatapultSearcher(reader).warm();
      }
    }
  }

  private void refreshTo(int wanted) throws IOException {
    Counts before = counts();
    DirectoryReader old = reader;
    reader =
        wanted > refresh
            ? DirectoryReader.openIfChanged(old, commits.get(wanted))
            : DirectoryReader.open(commits.get(wanted));
    engine = kind.on(new LuceneIndex(reader, () -> {}, null), strategy);
    earlier = before.minus(engine.counts());
    refresh = wanted;
    old.close();
  }

  @Override
  public int[] search(Request request, int k, int width) throws IOException {
    return engine.search(request, k, width);
  }

  @Override
  public Counts counts() {
    return engine.counts().plus(earlier);
  }

  @Override
  public boolean learns() {
    return engine.learns();
  }

  @Override
  public void forget() throws IOException {
    refreshTo(0);
    CatapultRegistry.shared().clear();
    CatapultRegistry.shared().load(recording.snapshot());
  }

  @Override
  public Optional<String> stableId() {
    return engine instanceof HnswEngine
        ? Optional.of(recording.folder().getFileName() + name())
        : Optional.empty();
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(reader, directory);
  }
}
