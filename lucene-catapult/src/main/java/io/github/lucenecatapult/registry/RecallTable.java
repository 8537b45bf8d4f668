package io.github.lucenecatapult.registry;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.lucene.store.DataInput;
import org.apache.lucene.store.DataOutput;
import org.jspecify.annotations.Nullable;

/** The {@link RecallModel}s of one field of one segment or index, newest first. */
final class RecallTable extends Table {
  private static final int MAX_MODELS = 64;

  private final List<RecallModel> models = new CopyOnWriteArrayList<>();

  RecallTable(AtomicLong total) {
    super(total);
  }

  List<RecallModel> models() {
    return models;
  }

  @Nullable RecallModel find(RecallModel.Kind kind) {
    for (RecallModel model : models) {
      if (model.kind.equals(kind)) {
        return model;
      }
    }
    return null;
  }

  /** Adds a model unless there is one of its kind, and returns the one that the table holds. */
  synchronized RecallModel adopt(RecallModel fresh) {
    RecallModel known = find(fresh.kind);
    if (known != null) {
      return known;
    }
    if (models.size() == MAX_MODELS) {
      shrink();
    }
    models.addFirst(fresh);
    charge(RecallModel.BYTES);
    return fresh;
  }

  @Override
  boolean isEmpty() {
    return models.isEmpty();
  }

  @Override
  synchronized void shrink() {
    if (!models.isEmpty()) {
      models.removeLast();
      charge(-RecallModel.BYTES);
    }
  }

  @Override
  void renumber(Renumbering renumbering) {}

  @Override
  void write(DataOutput out) throws IOException {
    List<RecallModel> all = List.copyOf(models);
    out.writeVInt(all.size());
    for (RecallModel model : all.reversed()) {
      model.write(out);
    }
  }

  /** Reads a table into the memory, or past it if there is none. */
  static void read(DataInput in, @Nullable FieldMemory memory) throws IOException {
    for (int left = Snapshot.readCount(in, MAX_MODELS); left > 0; left--) {
      RecallModel model = RecallModel.read(in);
      if (memory != null) {
        memory.adopt(model);
      }
    }
  }
}
