package io.github.lucenecatapult.registry;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.lucene.store.DataOutput;

/**
 * One kind of thing that has been learned about one field of one segment or index. Writers hold the
 * table's lock, and every change in size is charged to the registry's total under it.
 */
abstract sealed class Table permits BestHitTable, EdgeTable, NeighborhoodTable, RecallTable {
  /** The table's own fields, its key, and its node in the registry's map. */
  private static final long OVERHEAD_BYTES = 176;

  private final AtomicLong total;
  private long bytes;
  private boolean dropped;

  /** How much the table was used lately. Updated racily; it only ranks tables for eviction. */
  float use = 1;

  Table(AtomicLong total) {
    this.total = total;
    this.bytes = OVERHEAD_BYTES;
    total.addAndGet(bytes);
  }

  /** The catapults that it holds. */
  int entries() {
    return 0;
  }

  boolean isEmpty() {
    return entries() == 0;
  }

  /** Evicts about the least recently used quarter of the entries, and at least one. */
  abstract void shrink();

  abstract void renumber(Renumbering renumbering) throws IOException;

  abstract void write(DataOutput out) throws IOException;

  final synchronized long bytes() {
    return bytes;
  }

  /** Call with the lock held. */
  final void charge(long difference) {
    if (!dropped) {
      bytes += difference;
      total.addAndGet(difference);
    }
  }

  /** Gives the table's bytes back. A search that still holds the table writes into garbage. */
  final synchronized void drop() {
    charge(-bytes);
    dropped = true;
  }
}
