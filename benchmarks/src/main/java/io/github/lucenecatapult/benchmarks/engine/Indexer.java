package io.github.lucenecatapult.benchmarks.engine;

import static io.github.lucenecatapult.benchmarks.support.BadInputException.refuse;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Filter;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.KeywordField;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LogDocMergePolicy;
import org.apache.lucene.index.MergePolicy;
import org.apache.lucene.index.SerialMergeScheduler;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IOConsumer;
import org.apache.lucene.util.IOUtils;

/** Writes rows of a corpus to a Lucene index, on one thread. It merges only when told to. */
public final class Indexer implements Closeable {
  private final Corpus corpus;
  private final Directory directory;
  private final IndexWriter writer;

  /** Opens the index in {@code folder}, or starts one. */
  public Indexer(Path folder, Layout layout, Corpus corpus) throws IOException {
    refuse(
        layout == Layout.CATAPULT_LABELS && corpus.labels().isEmpty(),
        "the documents have no labels; give them with --labels");
    this.corpus = corpus;
    LogDocMergePolicy inRowOrder = new LogDocMergePolicy();
    inRowOrder.setMergeFactor(10_000);
    inRowOrder.setNoCFSRatio(0);
    directory = new MMapDirectory(folder);
    writer = new IndexWriter(directory, config(layout, inRowOrder).setUseCompoundFile(false));
  }

  /** Only the caller flushes, or formats of different sizes would get other segments. */
  static IndexWriterConfig config(Layout layout, MergePolicy merges) {
    return new IndexWriterConfig()
        .setCodec(layout.codec())
        .setRAMBufferSizeMB(IndexWriterConfig.DEFAULT_RAM_PER_THREAD_HARD_LIMIT_MB)
        .setMergePolicy(merges)
        .setMergeScheduler(new SerialMergeScheduler());
  }

  /** Opens the index in {@code folder} for some work, and closes it. */
  public static void write(Path folder, Layout layout, Corpus corpus, IOConsumer<Indexer> work)
      throws IOException {
    try (Indexer indexer = new Indexer(folder, layout, corpus)) {
      work.accept(indexer);
    }
  }

  /** Writes the whole corpus as so many segments. */
  public void fill(int segments) throws IOException {
    for (int segment = 0; segment < segments; segment++) {
      flush(
          IntStream.range(
              corpus.segmentStart(segment, segments), corpus.segmentStart(segment + 1, segments)));
    }
    mergeTo(segments); // Lucene flushes by itself near 2 GB.
  }

  /** Adds the rows as one segment. The chunks of a parent must come together. */
  public void flush(IntStream rows) throws IOException {
    for (int row : rows.toArray()) {
      writer.addDocument(document(corpus, row));
      if (corpus.hasParents() && corpus.isLastChunk(row)) {
        writer.addDocument(parent()); // One thread and merges in row order keep a block together.
      }
    }
    writer.flush();
  }

  static Document parent() {
    Document parent = new Document();
    parent.add(
        new StringField(LuceneIndex.PARENT.field(), LuceneIndex.PARENT.text(), Field.Store.NO));
    return parent;
  }

  static Document document(Corpus corpus, int row) {
    Document document = new Document();
    document.add(
        new KnnFloatVectorField(
            LuceneIndex.VECTOR_FIELD, corpus.vectors()[row], corpus.similarity()));
    document.add(new NumericDocValuesField(LuceneIndex.ROW_FIELD, row));
    if (!corpus.labels().isEmpty()) {
      document.add(new KeywordField(Filter.LABEL_FIELD, corpus.labels().get(row), Field.Store.NO));
    }
    return document;
  }

  public void delete(int[] rows) throws IOException {
    long[] values = Arrays.stream(rows).asLongStream().toArray();
    writer.deleteDocuments(NumericDocValuesField.newSlowSetQuery(LuceneIndex.ROW_FIELD, values));
  }

  public void mergeTo(int segments) throws IOException {
    writer.forceMerge(segments);
  }

  /** A view of everything written so far, for the caller to close. */
  public LuceneIndex refresh() throws IOException {
    return new LuceneIndex(new IndexSearcher(DirectoryReader.open(writer)), () -> {}, null);
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(writer, directory);
  }
}
