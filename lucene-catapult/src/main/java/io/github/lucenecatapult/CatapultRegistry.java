package io.github.lucenecatapult;

import io.github.lucenecatapult.memory.Counters;
import io.github.lucenecatapult.memory.Counters.Count;
import io.github.lucenecatapult.memory.Indexes;
import io.github.lucenecatapult.query.ReaderUpkeep;
import io.github.lucenecatapult.registry.Registry;
import io.github.lucenecatapult.registry.Snapshot;
import io.github.lucenecatapult.registry.Usage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.util.Accountable;

/**
 * What earlier queries found, and the links between segments, for every open index in this JVM. It
 * needs no attention: both follow their vectors through refreshes and merges, and are given up once
 * their index is closed. Losing them loses speed and nothing else. All methods are thread-safe.
 */
public final class CatapultRegistry implements Accountable {
  private static final CatapultRegistry SHARED = new CatapultRegistry(SystemDefaults.registry());

  private final Registry registry;

  private CatapultRegistry(Registry registry) {
    this.registry = registry;
  }

  /** {@return the one registry} */
  public static CatapultRegistry shared() {
    return SHARED;
  }

  /** Forgets every entry and link, and resets the statistics. */
  public void clear() {
    registry.clear();
  }

  /** {@return the statistics of each field name, over all indexes, in alphabetical order} */
  public Map<String, FieldStats> stats() {
    Indexes indexes = registry.indexes();
    indexes.expire();
    Map<String, FieldStats> stats = new TreeMap<>();
    Usage.of(indexes.all(), indexes.totals())
        .forEach((field, usage) -> stats.put(field, new FieldStats(usage)));
    return Collections.unmodifiableMap(stats);
  }

  /** {@return the heap that the entries, the links and the searches' buffers take} */
  @Override
  public long ramBytesUsed() {
    registry.indexes().expire();
    return registry.indexes().budget().used();
  }

  /** {@return the most heap that all of that may take} */
  public long budgetBytes() {
    return registry.indexes().budget().limit();
  }

  /**
   * Sets the memory budget, which fields and segments share by use, and evicts down to it. It
   * starts as the system property {@code lucene.catapult.budgetBytes}, or else as a tenth of the
   * heap.
   *
   * @param budgetBytes 0 or more; with 0 nothing is learned or linked
   */
  public void setBudgetBytes(long budgetBytes) {
    Ranges.check("budgetBytes", budgetBytes, 0, Long.MAX_VALUE);
    registry.setBudget(budgetBytes);
  }

  /**
   * Writes a snapshot of the entries and links, atomically. Call it while the readers are still
   * open. A snapshot tells roughly what was searched for, so guard it like a query log.
   *
   * @param file is created or replaced
   * @throws IOException if it cannot be written; an earlier file is then left as it was
   */
  public void save(Path file) throws IOException {
    Snapshot.save(registry, index -> true, file);
  }

  /**
   * As {@link #save(Path)}, for one index among many, such as a shard. The snapshot also serves a
   * copy of the index's files.
   *
   * @param file is created or replaced
   * @param reader an open reader of the index
   * @throws IOException if it cannot be written; an earlier file is then left as it was
   */
  public void save(Path file, IndexReader reader) throws IOException {
    Snapshot.save(registry, ReaderUpkeep.indexesOf(reader)::contains, file);
  }

  /**
   * Adds a snapshot's entries and links, within the budget. Call it once the readers are open:
   * those of any other index are dropped.
   *
   * @param file written by {@code save}
   * @return the number of entries that belong to open segments
   * @throws IOException if the file is missing, damaged or from a later version; the registry is
   *     then unchanged
   */
  public int load(Path file) throws IOException {
    return Snapshot.load(registry, file);
  }

  /**
   * One field's statistics at one moment. A search over the whole index counts once, and one that
   * Lucene runs segment by segment counts for each. Searches that Lucene answers by itself are not
   * counted.
   */
  public static final class FieldStats {
    private static final float RECALL_TOLERANCE = 0.01f;

    private final long lookups;
    private final long catapultHits;
    private final long vectorsScored;
    private final long nodesExpanded;
    private final long entries;
    private final long evictions;
    private final long bytes;
    private final long linkBytes;
    private final long scans;
    private final long graphWalks;
    private final long labelWalks;
    private final long replays;
    private final long narrowed;
    private final long audits;
    private final long droppedObservations;
    private final long backgroundNanos;
    private final double recall;
    private final boolean missesTarget;

    private FieldStats(Usage usage) {
      Counters counters = usage.counters();
      catapultHits = counters.get(Count.CATAPULT_HITS);
      lookups = counters.get(Count.LOOKUPS);
      vectorsScored = counters.get(Count.VECTORS_SCORED);
      nodesExpanded = counters.get(Count.NODES_EXPANDED);
      entries = usage.entries();
      evictions = counters.get(Count.EVICTIONS);
      bytes = usage.bytes();
      linkBytes = usage.linkBytes();
      scans = counters.get(Count.SCANS);
      graphWalks = counters.get(Count.GRAPH_WALKS);
      labelWalks = counters.get(Count.LABEL_WALKS);
      replays = counters.get(Count.REPLAYS);
      narrowed = counters.get(Count.NARROWED);
      audits = counters.get(Count.AUDITS);
      droppedObservations = counters.get(Count.DROPPED_OBSERVATIONS);
      backgroundNanos = counters.get(Count.BACKGROUND_NANOS);
      recall = counters.recall();
      missesTarget = counters.shortfall() > RECALL_TOLERANCE;
    }

    /** {@return the searches in any mode: scans, graph walks, label walks and replays} */
    public long searches() {
      return scans + graphWalks + labelWalks + replays;
    }

    /** {@return the searches that consulted the registry} */
    public long lookups() {
      return lookups;
    }

    /** {@return the lookups that used a catapult} */
    public long catapultHits() {
      return catapultHits;
    }

    /** {@return the share of lookups that used a catapult, from 0 to 1} */
    public double catapultShare() {
      return lookups == 0 ? 0 : catapultHits / (double) lookups;
    }

    /** {@return the vectors scored, on codes and exactly} */
    public long vectorsScored() {
      return vectorsScored;
    }

    /** {@return the graph nodes whose neighbors were read} */
    public long nodesExpanded() {
      return nodesExpanded;
    }

    /** {@return the entries held now} */
    public long entries() {
      return entries;
    }

    /** {@return the entries given up to stay within the budget} */
    public long evictions() {
      return evictions;
    }

    /** {@return the heap that the entries and links take now} */
    public long bytes() {
      return bytes;
    }

    /** {@return the part of {@link #bytes} that the links between segments take} */
    public long linkBytes() {
      return linkBytes;
    }

    /** {@return the searches that scanned the matching vectors} */
    public long scans() {
      return scans;
    }

    /** {@return the searches that walked the whole graph, with or without a filter} */
    public long graphWalks() {
      return graphWalks;
    }

    /** {@return the searches that walked inside labels} */
    public long labelWalks() {
      return labelWalks;
    }

    /** {@return the exact repeats that were answered by rescoring their earlier hits} */
    public long replays() {
      return replays;
    }

    /** {@return the scans and walks that did less, as an earlier query was much like them} */
    public long narrowed() {
      return narrowed;
    }

    /** {@return the searches that were run again in the background, to measure what they missed} */
    public long audits() {
      return audits;
    }

    /** {@return the observations and audits that the background had no time or room for} */
    public long droppedObservations() {
      return droppedObservations;
    }

    /** {@return the time spent on links, audits and all other upkeep, which no search includes} */
    public long backgroundNanos() {
      return backgroundNanos;
    }

    /**
     * {@return the mean recall of the recent searches that had a target, as measured on a sample;
     * NaN if nothing has been measured}
     */
    public double recall() {
      return recall;
    }

    /**
     * {@return whether those searches fall more than 0.01 short, as their effort is at its limit}
     */
    public boolean missesTarget() {
      return missesTarget;
    }

    @Override
    public String toString() {
      return ("FieldStats(lookups=%s, catapultHits=%s, vectorsScored=%s, nodesExpanded=%s,"
              + " entries=%s, evictions=%s, bytes=%s, linkBytes=%s, scans=%s, graphWalks=%s,"
              + " labelWalks=%s, replays=%s, narrowed=%s, audits=%s, droppedObservations=%s,"
              + " backgroundNanos=%s, recall=%s, missesTarget=%s)")
          .formatted(
              lookups,
              catapultHits,
              vectorsScored,
              nodesExpanded,
              entries,
              evictions,
              bytes,
              linkBytes,
              scans,
              graphWalks,
              labelWalks,
              replays,
              narrowed,
              audits,
              droppedObservations,
              backgroundNanos,
              recall,
              missesTarget);
    }
  }
}
