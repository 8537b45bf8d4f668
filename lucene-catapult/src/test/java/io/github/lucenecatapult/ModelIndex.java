package io.github.lucenecatapult;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Random;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexCommit;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.NoDeletionPolicy;
import org.apache.lucene.index.SoftDeletesDirectoryReaderWrapper;
import org.apache.lucene.index.SoftDeletesRetentionMergePolicy;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IOUtils;

/** A directory that keeps all of its commits, with its writer and its newest reader. */
final class ModelIndex implements Closeable {
  private static final String SOFT_DELETED = "softDeleted";

  private final Directory directory;
  private final boolean retains;
  private IndexWriter writer;
  private DirectoryReader reader;

  /** With {@code retains}, merges keep the documents that are softly deleted. */
  ModelIndex(Path path, boolean retains) throws IOException {
    this(directory(path), retains);
  }

  private ModelIndex(Directory directory, boolean retains) throws IOException {
    this.directory = directory;
    this.retains = retains;
    writer = new IndexWriter(directory, config());
    reader = DirectoryReader.open(writer);
  }

  /** Nothing here outlives the test, so a commit need not wait for the disk. */
  static Directory directory(Path path) throws IOException {
    return new MMapDirectory(path) {
      @Override
      public void sync(Collection<String> names) {}

      @Override
      public void syncMetaData() {}
    };
  }

  IndexWriterConfig config() {
    IndexWriterConfig config =
        TestIndex.config(TestIndex.codec())
            .setSoftDeletesField(SOFT_DELETED)
            .setIndexDeletionPolicy(NoDeletionPolicy.INSTANCE);
    return retains
        ? config.setMergePolicy(
            new SoftDeletesRetentionMergePolicy(
                SOFT_DELETED, () -> new FieldExistsQuery(SOFT_DELETED), config.getMergePolicy()))
        : config;
  }

  IndexWriter writer() {
    return writer;
  }

  DirectoryReader reader() {
    return reader;
  }

  void setSoftlyDeleted(Term term, boolean deleted) throws IOException {
    Long mark = deleted ? Long.valueOf(1) : null;
    writer.updateDocValues(term, new NumericDocValuesField(SOFT_DELETED, mark));
  }

  void refresh() throws IOException {
    DirectoryReader newer = DirectoryReader.openIfChanged(reader, writer);
    if (newer != null) {
      replaceReader(newer);
    }
  }

  /** Goes back to the last commit. Names and generations that were used since are used again. */
  void rollBack() throws IOException {
    writer.rollback();
    writer = new IndexWriter(directory, config());
    replaceReader(DirectoryReader.open(writer));
  }

  /** Commits, and opens the index again with no segment left open in between. */
  void reopen() throws IOException {
    writer.commit();
    reader.decRef();
    reader = null;
    rollBack();
  }

  private void replaceReader(DirectoryReader newer) throws IOException {
    DirectoryReader older = reader;
    reader = newer;
    if (older != null) {
      older.decRef();
    }
  }

  /** Opens any of the commits, for the caller to close. */
  DirectoryReader openCommit(Random random) throws IOException {
    List<IndexCommit> commits = DirectoryReader.listCommits(directory);
    IndexCommit commit = commits.get(random.nextInt(commits.size()));
    return new SoftDeletesDirectoryReaderWrapper(DirectoryReader.open(commit), SOFT_DELETED);
  }

  /** Commits, and copies the files, so that both indexes have segments with the same ids. */
  ModelIndex copyTo(Path path) throws IOException {
    writer.commit();
    Directory copy = directory(path);
    for (String file : DirectoryReader.listCommits(directory).getLast().getFileNames()) {
      copy.copyFrom(directory, file, file, IOContext.DEFAULT);
    }
    return new ModelIndex(copy, retains);
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(reader, writer, directory);
  }
}
