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

  FieldMemory(Registry registry, String owner, String field) {
    this.registry = registry;
    this.neighborhoodKey = new Registry.Key(owner, field, Registry.Kind.NEIGHBORHOODS);
    this.bestHitKey = new Registry.Key(owner, field, Registry.Kind.BEST_HITS);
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
    return neighborhoods() == null && bestHitTable() == null;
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
    for (Table table : new Table[] {neighborhoods(), bestHitTable()}) {
      if (table != null) {
        table.renumber(renumbering);
      }
    }
  }
}
