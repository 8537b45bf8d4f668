package io.github.lucenecatapult;

import io.github.lucenecatapult.ModelCorpus.Point;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.Term;
import org.apache.lucene.store.Directory;
import org.apache.lucene.util.IOUtils;

/** Draws what happens to an index and to the registry, and makes it happen step by step. */
final class ModelHistory implements Closeable {
  enum Step {
    FILL,
    ADD_FEW,
    ADD_MANY,
    ADD_STRAYS,
    ADD_ANSWERS,
    UPDATE,
    DELETE,
    SOFT_DELETE,
    UNDELETE,
    REPRICE,
    MERGE_SOME,
    MERGE_ALL,
    IMPORT,
    DROP_BATCH,
    COMMIT,
    ROLL_BACK,
    OLDER_READER,
    OLDER_COMMIT,
    COPY,
    DIVERGE,
    SAVE,
    LOAD,
    RESTART,
    NO_BUDGET,
    TIGHT_BUDGET,
    AMPLE_BUDGET
  }

  /**
   * Runs of steps that leave an index looking as it once did while its answers differ. Steps drawn
   * one by one would seldom line up so, as an add in between makes every entry stale for all to
   * see.
   */
  private static final List<List<Step>> EPISODES =
      List.of(
          List.of(Step.REPRICE, Step.MERGE_ALL),
          List.of(Step.ADD_FEW, Step.REPRICE, Step.MERGE_SOME),
          List.of(Step.IMPORT, Step.IMPORT, Step.ADD_FEW),
          List.of(Step.ADD_STRAYS, Step.DROP_BATCH, Step.RESTART, Step.ADD_ANSWERS),
          List.of(Step.SOFT_DELETE, Step.UNDELETE),
          List.of(Step.DELETE, Step.ROLL_BACK),
          List.of(Step.ADD_STRAYS, Step.ROLL_BACK, Step.ADD_ANSWERS),
          List.of(Step.COMMIT, Step.REPRICE, Step.ROLL_BACK, Step.REPRICE),
          List.of(Step.REPRICE, Step.SAVE, Step.ROLL_BACK, Step.REPRICE, Step.LOAD),
          List.of(Step.SAVE, Step.ADD_ANSWERS, Step.LOAD),
          List.of(Step.DELETE, Step.OLDER_READER),
          List.of(Step.ADD_ANSWERS, Step.OLDER_COMMIT),
          List.of(Step.COPY, Step.DIVERGE),
          List.of(Step.NO_BUDGET, Step.ADD_ANSWERS, Step.AMPLE_BUDGET),
          List.of(Step.TIGHT_BUDGET, Step.ADD_MANY, Step.AMPLE_BUDGET));

  /** The steps that make sense after any other. */
  private static final List<Step> SINGLES =
      List.of(
          Step.ADD_FEW,
          Step.ADD_MANY,
          Step.ADD_ANSWERS,
          Step.UPDATE,
          Step.DELETE,
          Step.SOFT_DELETE,
          Step.REPRICE,
          Step.MERGE_SOME,
          Step.MERGE_ALL,
          Step.IMPORT,
          Step.COMMIT,
          Step.ROLL_BACK,
          Step.OLDER_READER,
          Step.OLDER_COMMIT,
          Step.SAVE,
          Step.LOAD,
          Step.RESTART,
          Step.TIGHT_BUDGET);

  private static final int MIN_STEPS = 8;
  private static final long AMPLE_BYTES = 64 << 20;

  /** Enough for a graph, also where a tenth of the documents lack the vector. */
  private static final int LARGE_BATCH = 620;

  private final CatapultRegistry registry = CatapultRegistry.shared();
  private final Random random;
  private final ModelCorpus corpus;
  private final Path home;
  private final Path snapshot;
  private final List<Term> softlyDeleted = new ArrayList<>();

  /** The readers of earlier steps that are kept open. */
  private final List<DirectoryReader> held = new ArrayList<>();

  private ModelIndex index;
  private ModelIndex copy;
  private Directory imported;
  private DirectoryReader commitReader;
  private int olderReadersToCome;
  private int batches;
  private int answerBatches;

  ModelHistory(Random random, ModelCorpus corpus) throws IOException {
    this.random = random;
    this.corpus = corpus;
    home = Files.createTempDirectory("catapult-model");
    snapshot = home.resolve("snapshot");
    index = new ModelIndex(home.resolve("index"), random.nextBoolean());
    registry.clear();
    registry.setBudgetBytes(AMPLE_BYTES);
  }

  List<Step> draw() {
    List<Step> steps = new ArrayList<>(List.of(Step.FILL));
    while (steps.size() < MIN_STEPS) {
      steps.addAll(random.nextBoolean() ? pick(EPISODES) : List.of(pick(SINGLES)));
    }
    olderReadersToCome = Collections.frequency(steps, Step.OLDER_READER);
    return steps;
  }

  /** Takes a step, and returns the readers to search after it, with the index's newest last. */
  List<DirectoryReader> take(Step step) throws IOException {
    tidyUp(step);
    List<DirectoryReader> readers = new ArrayList<>();
    IndexWriter writer = index.writer();
    switch (step) {
      case FILL -> fill();
      case ADD_FEW -> add(writer, 1 + random.nextInt(40), corpus::next);
      case ADD_MANY -> add(writer, LARGE_BATCH, corpus::next);
      case ADD_STRAYS -> add(writer, 200, corpus::stray);
      case ADD_ANSWERS -> addAnswers(writer);
      case UPDATE -> update();
      case DELETE -> writer.deleteDocuments(someIds().toArray(Term[]::new));
      case SOFT_DELETE -> softDelete();
      case UNDELETE -> undelete();
      case REPRICE -> reprice(writer);
      case MERGE_SOME -> writer.forceMerge(Math.max(2, index.reader().leaves().size() - 2));
      case MERGE_ALL -> writer.forceMerge(1);
      case IMPORT -> writer.addIndexes(imported());
      case DROP_BATCH -> writer.deleteDocuments(new Term(ModelCorpus.BATCH, "" + batches));
      case COMMIT -> writer.commit();
      case ROLL_BACK -> index.rollBack();
      case OLDER_READER -> readers.add(pick(held));
      case OLDER_COMMIT -> {
        commitReader = index.openCommit(random);
        readers.add(commitReader);
      }
      case COPY -> copy = index.copyTo(Files.createTempDirectory(home, "copy"));
      case DIVERGE -> diverge();
      case SAVE -> save();
      case LOAD -> load();
      case RESTART -> restart();
      case NO_BUDGET -> registry.setBudgetBytes(0);
      case TIGHT_BUDGET -> registry.setBudgetBytes(random.nextLong(20_000, 400_000));
      case AMPLE_BUDGET -> registry.setBudgetBytes(AMPLE_BYTES);
    }
    if (copy != null) {
      copy.refresh();
      readers.add(copy.reader());
    }
    index.refresh();
    readers.add(index.reader());
    return readers;
  }

  /** Lets go of what the last step opened, and keeps earlier readers only for a later step. */
  private void tidyUp(Step next) throws IOException {
    IOUtils.close(commitReader);
    commitReader = null;
    if (copy != null && next != Step.DIVERGE) {
      // The history goes on with either index.
      boolean switches = random.nextBoolean();
      ModelIndex abandoned = switches ? index : copy;
      index = switches ? copy : index;
      copy = null;
      release(0);
      abandoned.close();
    }
    if (next != Step.OLDER_READER) {
      release(olderReadersToCome > 0 ? random.nextInt(2) : 0);
    }
    // An open reader keeps its segments known, which would hide what happens once they are not.
    if (next != Step.FILL
        && olderReadersToCome > 0
        && (next != Step.OLDER_READER || held.isEmpty())) {
      index.reader().incRef();
      held.add(index.reader());
    }
    olderReadersToCome -= next == Step.OLDER_READER ? 1 : 0;
  }

  private void release(int keep) throws IOException {
    while (held.size() > keep) {
      held.removeLast().decRef();
    }
  }

  private void fill() throws IOException {
    int segments = 1 + random.nextInt(3);
    for (int segment = 0; segment < segments; segment++) {
      add(index.writer(), 3 * LARGE_BATCH / segments, corpus::next);
      index.writer().commit();
    }
  }

  private void add(IndexWriter writer, int count, Supplier<Point> points) throws IOException {
    batches++;
    for (int i = 0; i < count; i++) {
      writer.addDocument(corpus.document(points.get(), batches));
    }
  }

  /**
   * Adds each question's very vector, and others nearer to it than any so far. They are most of its
   * ten best hits, so an answer that overlooks them loses too much to pass for chance.
   */
  private void addAnswers(IndexWriter writer) throws IOException {
    double distance = 0.3 / ++answerBatches;
    List<Point> points = new ArrayList<>(corpus.questions);
    for (int i = 0; i < 6 * ModelCorpus.QUESTIONS; i++) {
      points.add(corpus.near(corpus.questions.get(i % ModelCorpus.QUESTIONS), distance));
    }
    Collections.shuffle(points, random);
    add(writer, points.size(), points.iterator()::next);
  }

  private void update() throws IOException {
    batches++;
    for (Term id : someIds()) {
      index.writer().updateDocument(id, corpus.document(corpus.next(), batches));
    }
  }

  private void softDelete() throws IOException {
    for (Term id : someIds()) {
      index.setSoftlyDeleted(id, true);
      softlyDeleted.add(id);
    }
  }

  private void undelete() throws IOException {
    while (!softlyDeleted.isEmpty()) {
      index.setSoftlyDeleted(softlyDeleted.removeLast(), false);
    }
  }

  /** Moves half of the documents into the filters on price, and on some draws others out. */
  private void reprice(IndexWriter writer) throws IOException {
    boolean alsoOut = random.nextInt(3) == 0;
    for (int group = 0; group < ModelCorpus.GROUPS; group++) {
      boolean in = random.nextBoolean();
      if (in || alsoOut) {
        Term members = new Term(ModelCorpus.GROUP, "" + group);
        writer.updateNumericDocValue(members, ModelCorpus.PRICE, in ? 0 : 99);
      }
    }
  }

  /** The same source every time, so that a second import brings a segment's id again. */
  private Directory imported() throws IOException {
    if (imported == null) {
      imported = ModelIndex.directory(home.resolve("imported"));
      try (IndexWriter writer = new IndexWriter(imported, index.config())) {
        add(writer, LARGE_BATCH, corpus::next);
        // The best hits then come in pairs, and to take a pair for one document loses half of them.
        addAnswers(writer);
        writer.commit();
      }
    }
    return imported;
  }

  /** Changes both indexes alike in names, sizes and generations, and unlike in content. */
  private void diverge() throws IOException {
    if (random.nextBoolean()) {
      reprice(index.writer());
      reprice(copy.writer());
    } else {
      int before = corpus.size();
      addAnswers(index.writer());
      add(copy.writer(), corpus.size() - before, corpus::stray);
    }
  }

  private void save() throws IOException {
    if (random.nextBoolean()) {
      registry.save(snapshot);
    } else {
      registry.save(snapshot, index.reader());
    }
  }

  /** Loads the last snapshot, however stale, into an empty registry or on top of what it holds. */
  private void load() throws IOException {
    if (!Files.exists(snapshot)) {
      save();
    }
    if (random.nextBoolean()) {
      registry.clear();
    }
    registry.load(snapshot);
  }

  private void restart() throws IOException {
    save();
    release(0);
    index.reopen();
    registry.clear();
    registry.load(snapshot);
  }

  /** From a fiftieth of the ids to a third. Some may be gone already. */
  private List<Term> someIds() {
    double share = random.nextDouble(0.02, 0.33);
    List<Term> ids = new ArrayList<>();
    for (int id = 0; id < corpus.size(); id++) {
      if (random.nextDouble() < share) {
        ids.add(new Term(ModelCorpus.ID, "" + id));
      }
    }
    return ids;
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(() -> release(0), commitReader, copy, index, imported, () -> IOUtils.rm(home));
  }
}
