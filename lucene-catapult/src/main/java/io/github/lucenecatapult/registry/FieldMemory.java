package io.github.lucenecatapult.registry;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The registry, as one field of one segment, or of one whole index, sees it. It holds no table
 * itself, so whatever the registry evicts is gone.
 */
public final class FieldMemory {
  private final Registry registry;
  private final Registry.Key neighborhoodKey;
  private final Registry.Key bestHitKey;
  private final Registry.Key recallKey;
  private final Registry.Key edgeKey;

  FieldMemory(Registry registry, String owner, String field) {
    this.registry = registry;
    this.neighborhoodKey = new Registry.Key(owner, field, Registry.Kind.NEIGHBORHOODS);
    this.bestHitKey = new Registry.Key(owner, field, Registry.Kind.BEST_HITS);
    this.recallKey = new Registry.Key(owner, field, Registry.Kind.RECALL_MODELS);
    this.edgeKey = new Registry.Key(owner, field, Registry.Kind.EDGES);
  }

  public Registry registry() {
    return registry;
  }

  /** The segment's id, or the registry's name for the index. */
  String owner() {
    return neighborhoodKey.owner();
  }

  public String field() {
    return neighborhoodKey.field();
  }

  public Counters counters() {
    return registry.counters(neighborhoodKey.field());
  }

  /** Whether nothing has been learned or inherited, or all of it has been evicted. */
  public boolean isBlank() {
    return neighborhoods() == null && bestHitTable() == null && edges() == null;
  }

  /** The field's neighborhoods, or null while it has none. */
  public @Nullable NeighborhoodTable neighborhoods() {
    return (NeighborhoodTable) registry.table(neighborhoodKey);
  }

  public void learn(Neighborhood entry) {
    if (registry.tableToWrite(neighborhoodKey) instanceof NeighborhoodTable table) {
      table.add(entry);
      registry.enforceBudget();
    }
  }

  void adopt(Calibration calibration) {
    if (registry.tableToWrite(neighborhoodKey) instanceof NeighborhoodTable table) {
      table.adopt(calibration);
    }
  }

  /** The best hits in the query's bucket: its filter's own, or else those of unfiltered queries. */
  public int[] bestHits(Signature query, long filter) {
    BestHitTable table = bestHitTable();
    if (table == null) {
      return BestHitTable.EMPTY;
    }
    int[] own = table.bucket(bucket(query, filter));
    return own.length > 0 || filter == 0 ? own : table.bucket(bucket(query, 0));
  }

  public void learnBestHit(Signature query, long filter, int ordinal) {
    learn(bucket(query, filter), ordinal);
  }

  void learn(BestHitTable.Key bucket, int ordinal) {
    if (registry.tableToWrite(bestHitKey) instanceof BestHitTable table) {
      table.add(bucket, ordinal, registry.bestHitCapacity());
      registry.enforceBudget();
    }
  }

  @Nullable BestHitTable bestHitTable() {
    return (BestHitTable) registry.table(bestHitKey);
  }

  private BestHitTable.Key bucket(Signature query, long filter) {
    return new BestHitTable.Key((int) query.signs0 & (1 << registry.bestHitBits()) - 1, filter);
  }

  /** The model for a kind of query, or null while there is none. */
  public @Nullable RecallModel recallModel(RecallModel.Kind kind) {
    return registry.table(recallKey) instanceof RecallTable table ? table.find(kind) : null;
  }

  /** As {@link #recallModel}, for a search that learns. Starts one if the budget allows. */
  public @Nullable RecallModel startRecallModel(RecallModel.Kind kind, int firstWidth) {
    if (registry.table(recallKey) instanceof RecallTable table) {
      table.use++;
      RecallModel known = table.find(kind);
      if (known != null) {
        return known;
      }
    }
    return adopt(new RecallModel(kind, firstWidth));
  }

  @Nullable RecallModel adopt(RecallModel fresh) {
    if (!(registry.tableToWrite(recallKey) instanceof RecallTable table)) {
      return null;
    }
    RecallModel held = table.adopt(fresh);
    registry.enforceBudget();
    return held;
  }

  List<RecallModel> recallModels() {
    return registry.table(recallKey) instanceof RecallTable table ? table.models() : List.of();
  }

  /** The learned edges, or null while there are none. */
  public @Nullable EdgeTable edges() {
    return (EdgeTable) registry.table(edgeKey);
  }

  public void learnEdge(int from, int to) {
    if (registry.tableToWrite(edgeKey) instanceof EdgeTable table) {
      table.add(from, to);
      registry.enforceBudget();
    }
  }

  void adoptEdges(int[] row) {
    if (registry.tableToWrite(edgeKey) instanceof EdgeTable table) {
      table.put(row);
      registry.enforceBudget();
    }
  }

  /** Takes over what is still known about the segments that this one was merged from. */
  public void inherit(List<Ancestor> ancestors, int size) throws IOException {
    inherit(ancestors, size, 0);
    ancestors.forEach(ancestor -> registry.noteInherited(ancestor.segment()));
  }

  void inherit(List<Ancestor> ancestors, int size, long clock) throws IOException {
    new Inheritance(this, size, clock)
        .carry(ancestors, from -> new FieldMemory(registry, from.segment(), field()));
  }

  void renumber(Renumbering renumbering) throws IOException {
    for (Table table : new Table[] {neighborhoods(), bestHitTable(), edges()}) {
      if (table != null) {
        table.renumber(renumbering);
      }
    }
  }
}
