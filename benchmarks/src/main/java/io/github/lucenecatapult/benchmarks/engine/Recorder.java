package io.github.lucenecatapult.benchmarks.engine;

import io.github.lucenecatapult.CatapultRegistry;
import io.github.lucenecatapult.CatapultSearcher;
import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.History;
import io.github.lucenecatapult.benchmarks.data.Workloads;
import io.github.lucenecatapult.benchmarks.support.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import me.tongfei.progressbar.ProgressBar;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.NoDeletionPolicy;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.SearcherFactory;
import org.apache.lucene.search.SearcherManager;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IORunnable;

/**
 * Takes an index through a {@link History}, with a writer and a {@link SearcherManager}, and times
 * each kind of work. From the end of the fill on, every refresh is kept as a commit.
 */
record Recorder(
    Corpus corpus, History history, MergeLog merges, IndexWriter writer, SearcherManager manager) {
  private static final String ID_FIELD = "id";

  /** Has the links as they had grown when the index was filled, and no query. */
  static Path snapshotOf(Path index) {
    return index.resolveSibling("registry.snapshot");
  }

  static Recording.Log record(
      Path folder, Layout layout, Corpus corpus, History history, MergeLog merges)
      throws IOException {
    IndexWriterConfig config = Indexer.config(layout, merges).setCommitOnClose(false);
    config.setIndexDeletionPolicy(NoDeletionPolicy.INSTANCE);
    var searchers = layout.isCatapult() ? CatapultSearcher.factory() : new SearcherFactory();
    try (Directory directory = new MMapDirectory(folder);
        IndexWriter writer = new IndexWriter(directory, config);
        SearcherManager manager = new SearcherManager(writer, searchers);
        ProgressBar bar = Progress.bar("Living: " + layout.title(), history.steps.size())) {
      CatapultRegistry.shared().clear();
      Recorder recorder = new Recorder(corpus, history, merges, writer, manager);
      List<Recording.Refresh> all = new ArrayList<>();
      for (History.Step step : history.steps) {
        int sinceFill = all.size() + 1 - History.FILL_REFRESHES;
        all.add(recorder.take(step, sinceFill >= 0));
        if (sinceFill == 0) {
          CatapultRegistry.shared().save(snapshotOf(folder));
        }
        bar.step();
      }
      return new Recording.Log(all, merges.entries, CatapultRegistry.shared().ramBytesUsed());
    }
  }

  private Recording.Refresh take(History.Step step, boolean keep) throws IOException {
    long cpu = BuildCost.cpuNanos();
    double writing = seconds(() -> write(step));
    double refreshing = seconds(manager::maybeRefreshBlocking);
    IndexSearcher searcher = manager.acquire();
    int segments = searcher.getIndexReader().leaves().size();
    double linking = searcher instanceof CatapultSearcher ours ? seconds(ours::warm) : 0;
    manager.release(searcher);
    if (keep) {
      long before = BuildCost.cpuNanos();
      writer.commit();
      cpu += BuildCost.cpuNanos() - before;
    }
    double merging = seconds(() -> merges.merge(writer, step.forceMerge()));
    double cpuSeconds = (BuildCost.cpuNanos() - cpu) / 1e9;
    return new Recording.Refresh(writing, refreshing, linking, merging, cpuSeconds, segments);
  }

  private void write(History.Step step) throws IOException {
    for (int number : step.deleted()) {
      writer.deleteDocuments(new Term(ID_FIELD, Integer.toString(number)));
    }
    for (int number : step.added()) {
      List<Document> documents = new ArrayList<>();
      for (int row : history.rows(number).toArray()) {
        documents.add(Indexer.document(corpus, row));
        Workloads.fieldsOf(row).forEach(documents.getLast()::add);
      }
      if (history.hasParents) {
        documents.add(Indexer.parent());
      }
      for (Document document : documents) {
        document.add(new StringField(ID_FIELD, Integer.toString(number), Field.Store.NO));
      }
      writer.addDocuments(documents);
    }
  }

  private static double seconds(IORunnable work) throws IOException {
    long start = System.nanoTime();
    work.run();
    return (System.nanoTime() - start) / 1e9;
  }
}
