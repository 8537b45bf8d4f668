package io.github.lucenecatapult.search;

import io.github.lucenecatapult.filter.Matches;
import io.github.lucenecatapult.filter.Ordinals;
import io.github.lucenecatapult.registry.Numbering;
import io.github.lucenecatapult.segments.Segments;
import java.io.IOException;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.IOSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What one search covers: its segments, and which of their nodes it <em>accepts</em>, as they pass
 * its filter and are live. Any number may be asked about, so a remembered node needs no other
 * check.
 */
public final class Scope implements Bits {
  /**
   * One segment, as this search sees it.
   *
   * @param values borrowed from the segment, and given back when the search ends
   * @param docBase is added to the documents that are collected
   */
  public record Leaf(KnnVectorValues values, Matches matches, int docBase) {}

  final Segments segments;
  private final Leaf[] leaves;
  private final IOSupplier<Long> filterKey;
  private final int count;
  private final boolean filtered;
  private final boolean deletions;

  /** Takes the function that names the filter in the registry. It is called only under a filter. */
  public Scope(Segments segments, Leaf[] leaves, IOSupplier<Long> filterKey) {
    this.segments = segments;
    this.leaves = leaves;
    this.filterKey = filterKey;
    int count = 0;
    boolean filtered = false;
    boolean deletions = false;
    for (Leaf leaf : leaves) {
      count += leaf.matches.count();
      filtered |= leaf.matches.isFiltered();
      deletions |= leaf.matches.hasDeletions();
    }
    this.count = count;
    this.filtered = filtered;
    this.deletions = deletions;
  }

  Leaf leaf(int segment) {
    return leaves[segment];
  }

  /** At least the number of nodes that are accepted. */
  int count() {
    return count;
  }

  boolean isFiltered() {
    return filtered;
  }

  boolean hasDeletions() {
    return deletions;
  }

  /** What the registry knows the filter by, or 0 for none. */
  long filterKey() throws IOException {
    return filtered ? filterKey.get() | Long.MIN_VALUE : 0;
  }

  @Override
  public boolean get(int node) {
    int segment = segments.segmentOf(node);
    if (segment == Numbering.NONE) {
      return false;
    }
    Matches matches = leaves[segment].matches;
    int ordinal = node - segments.base(segment);
    return matches.get(ordinal) && matches.isLive(ordinal);
  }

  @Override
  public int length() {
    return segments.limit();
  }

  /** The accepted nodes, or null if all are. */
  @Nullable Bits accepted() {
    return filtered || deletions ? this : null;
  }

  /** Whether a node exists and passes the filter, deleted or not. */
  boolean matches(int node) {
    int segment = segments.segmentOf(node);
    return segment != Numbering.NONE && leaves[segment].matches.get(node - segments.base(segment));
  }

  Bits matching() {
    return new Bits() {
      @Override
      public boolean get(int node) {
        return matches(node);
      }

      @Override
      public int length() {
        return segments.limit();
      }
    };
  }

  /** The nodes that a scan goes through. Some may be deleted. */
  Ordinals nodes(Plan.Scan scan) throws IOException {
    int base = segments.base(scan.segment());
    Ordinals ordinals =
        scan.some() == null ? leaves[scan.segment()].matches.ordinals() : Ordinals.of(scan.some());
    return batch -> {
      int size = ordinals.next(batch);
      for (int i = 0; i < size; i++) {
        batch[i] += base;
      }
      return size;
    };
  }

  void giveBack() {
    for (int segment = 0; segment < leaves.length; segment++) {
      segments.field(segment).exact().giveBack(leaves[segment].values);
    }
  }
}
