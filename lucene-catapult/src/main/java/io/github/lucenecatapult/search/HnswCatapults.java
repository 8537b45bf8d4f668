package io.github.lucenecatapult.search;

import io.github.lucenecatapult.filter.Matches;
import io.github.lucenecatapult.quantize.Metric;
import io.github.lucenecatapult.quantize.Quantizer;
import io.github.lucenecatapult.quantize.Vectors;
import io.github.lucenecatapult.registry.Counters;
import io.github.lucenecatapult.registry.FieldMemory;
import io.github.lucenecatapult.registry.Nearby;
import io.github.lucenecatapult.registry.Neighborhood;
import io.github.lucenecatapult.registry.NeighborhoodTable;
import io.github.lucenecatapult.registry.Registry;
import io.github.lucenecatapult.registry.Signature;
import io.github.lucenecatapult.registry.Snapshot;
import io.github.lucenecatapult.segments.PreparedQuery;
import io.github.lucenecatapult.segments.Segments;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.index.SegmentReader;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TotalHits;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.apache.lucene.util.IOFunction;
import org.jspecify.annotations.Nullable;

/**
 * Catapults for a segment in another graph format, given to it as {@link KnnSearchStrategy.Seeded}
 * entry points. The effort is that format's own affair, so they only shorten the approach.
 */
public final class HnswCatapults {
  /**
   * Seeds replace HNSW's descent through its upper layers, so they must be at least as good: from a
   * query nearer than halfway to an unrelated one.
   */
  private static final float MAX_GAP = 0.25f;

  private static final int CENTRE_SAMPLE = 256;

  private record OpenSegment(Registry.Lease lease, Map<String, Quantizer> centres) {}

  /** Entries leave when the segment's core closes. The key holds no reader. */
  private static final Map<IndexReader.CacheKey, OpenSegment> SEGMENTS = new ConcurrentHashMap<>();

  private final FieldMemory memory;
  private final FloatVectorValues values;
  private final Matches matches;
  private final Signature signature;
  private final long hash;

  private HnswCatapults(
      FieldMemory memory,
      FloatVectorValues values,
      Matches matches,
      Signature signature,
      long hash) {
    this.memory = memory;
    this.values = values;
    this.matches = matches;
    this.signature = signature;
    this.hash = hash;
  }

  /** Returns null if catapults cannot help in this segment. */
  public static @Nullable HnswCatapults of(
      SegmentReader reader,
      FieldInfo field,
      float[] target,
      AcceptDocs acceptDocs,
      boolean filtered)
      throws IOException {
    FloatVectorValues values = reader.getFloatVectorValues(field.name);
    if (values == null || values.size() < Segments.MIN_SIZE_TO_REMEMBER) {
      return null;
    }
    OpenSegment segment =
        SEGMENTS.computeIfAbsent(reader.getCoreCacheHelper().getKey(), key -> open(reader));
    Quantizer centre = segment.centres().get(field.name);
    if (centre == null) {
      centre = Quantizer.fit(new Vectors(values, Metric.of(field)), CENTRE_SAMPLE);
      segment.centres().put(field.name, centre);
    }
    try (Scratch scratch = Scratch.acquire(Registry.shared())) {
      PreparedQuery query = scratch.query(centre.metric());
      query.set(field.name, target);
      Matches matches =
          filtered
              ? new Matches(acceptDocs, null, values, reader.maxDoc())
              : new Matches(null, acceptDocs.bits(), values, reader.maxDoc());
      FieldMemory memory = segment.lease().field(field.name);
      return query.rotate()
          ? new HnswCatapults(
              memory, values, matches, query.signature(centre.centre()), query.hash())
          : null;
    }
  }

  private static OpenSegment open(SegmentReader reader) {
    reader
        .getCoreCacheHelper()
        .addClosedListener(
            key -> {
              OpenSegment closed = SEGMENTS.remove(key);
              if (closed != null) {
                closed.lease().close();
              }
            });
    String segment = Registry.segmentKey(reader.getSegmentInfo().info.getId());
    return new OpenSegment(
        Registry.shared().open(segment, reader.directory()), new ConcurrentHashMap<>());
  }

  /** Runs the search with the strategy that it is given, and learns from its hits. */
  public TopDocs search(int k, boolean learning, IOFunction<KnnSearchStrategy, TopDocs> search)
      throws IOException {
    int[] seeds = seeds(k, learning);
    TopDocs found =
        search.apply(
            seeds.length == 0
                ? KnnSearchStrategy.Hnsw.DEFAULT
                : new KnnSearchStrategy.Seeded(
                    iterate(seeds), seeds.length, KnnSearchStrategy.Hnsw.DEFAULT));
    Counters counters = memory.counters();
    counters.lookups.increment();
    counters.catapultHits.add(seeds.length > 0 ? 1 : 0);
    counters.graphWalks.increment();
    counters.vectorsScored.add(found.totalHits.value());
    if (learning && found.totalHits.relation() == TotalHits.Relation.EQUAL_TO) {
      learn(k, found.scoreDocs);
    }
    return found;
  }

  private int[] seeds(int k, boolean learning) throws IOException {
    NeighborhoodTable table = memory.neighborhoods();
    if (table == null) {
      return new int[0];
    }
    try (Scratch scratch = Scratch.acquire(Registry.shared())) {
      Nearby nearby = scratch.nearby;
      nearby.reset(k, k);
      table.probe(signature, matches.fingerprint(), nearby);
      Neighborhood repeated = table.find(hash, matches.fingerprint());
      if (repeated != null) {
        nearby.offer(repeated, 0);
      }
      NodeList seeds = scratch.entryPoints;
      seeds.size = 0;
      scratch.collected.reset(matches.length());
      for (int i = 0; i < nearby.size() && nearby.gap(i) < MAX_GAP; i++) {
        if (learning) {
          table.touch(nearby.entry(i));
        }
        for (int ordinal : nearby.entry(i).ordinals) {
          if (ordinal < matches.length()
              && matches.get(ordinal)
              && matches.isLive(ordinal)
              && scratch.collected.add(ordinal)) {
            seeds.add(ordinal);
          }
        }
      }
      int[] sorted = Arrays.copyOf(seeds.nodes, seeds.size);
      Arrays.sort(sorted);
      return sorted;
    }
  }

  private void learn(int k, ScoreDoc[] hits) throws IOException {
    if (hits.length == 0 || hits.length > Snapshot.MAX_ORDINALS) {
      return;
    }
    ScoreDoc[] byDoc = hits.clone();
    Arrays.sort(byDoc, Comparator.comparingInt(hit -> hit.doc));
    int[] ordinals = new int[hits.length];
    KnnVectorValues.DocIndexIterator vectors = values.iterator();
    for (int i = 0; i < ordinals.length; i++) {
      vectors.advance(byDoc[i].doc);
      ordinals[i] = vectors.index();
    }
    memory.learn(
        new Neighborhood(
            signature,
            new Neighborhood.Request(hash, matches.fingerprint(), k, k, 0),
            new Neighborhood.Result(ordinals, 0, 0, Float.POSITIVE_INFINITY, 0, 0),
            false,
            0));
  }

  private static DocIdSetIterator iterate(int[] sorted) {
    return new DocIdSetIterator() {
      private int index = -1;

      @Override
      public int docID() {
        return index < 0 ? -1 : index < sorted.length ? sorted[index] : NO_MORE_DOCS;
      }

      @Override
      public int nextDoc() {
        index++;
        return docID();
      }

      @Override
      public int advance(int target) throws IOException {
        return slowAdvance(target);
      }

      @Override
      public long cost() {
        return sorted.length;
      }
    };
  }
}
