package io.github.lucenecatapult.knn;

import io.github.lucenecatapult.entries.Entry;
import io.github.lucenecatapult.entries.Nearby;
import io.github.lucenecatapult.entries.Seen;
import io.github.lucenecatapult.entries.Signature;
import io.github.lucenecatapult.filter.Accepted;
import io.github.lucenecatapult.filter.Matches;
import io.github.lucenecatapult.memory.Counters.Count;
import io.github.lucenecatapult.memory.Index;
import io.github.lucenecatapult.memory.Member;
import io.github.lucenecatapult.memory.Memory;
import io.github.lucenecatapult.quantize.Metric;
import io.github.lucenecatapult.quantize.Quantizer;
import io.github.lucenecatapult.quantize.Vectors;
import io.github.lucenecatapult.registry.Registry;
import io.github.lucenecatapult.util.Ranked;
import io.github.lucenecatapult.view.PreparedQuery;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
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
import org.apache.lucene.util.IOUtils;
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

  /** Entries leave when the segment's core closes. The key holds no reader. */
  private static final Map<IndexReader.CacheKey, Index.Lease> LEASES = new ConcurrentHashMap<>();

  private final Memory memory;
  private final Matches matches;
  private final Signature signature;
  private final long hash;

  private HnswCatapults(Memory memory, Matches matches, Signature signature, long hash) {
    this.memory = memory;
    this.matches = matches;
    this.signature = signature;
    this.hash = hash;
  }

  /** Returns null if catapults cannot help in this segment. */
  public static @Nullable HnswCatapults of(
      SegmentReader reader, FieldInfo field, float[] target, AcceptDocs docs, boolean filtered)
      throws IOException {
    FloatVectorValues values = reader.getFloatVectorValues(field.name);
    Memory memory =
        values == null || values.size() < Registry.MIN_SIZE_TO_REMEMBER
            ? null
            : memoryOf(reader, field, values);
    if (values == null || memory == null) {
      return null;
    }
    PreparedQuery query = new PreparedQuery(Metric.of(field));
    query.set(field.name, target);
    int maxDoc = reader.maxDoc();
    Accepted accepted =
        filtered
            ? Accepted.passing(docs, null, maxDoc, 0)
            : new Accepted(null, maxDoc, docs.bits(), maxDoc, 0);
    return query.rotate()
        ? new HnswCatapults(
            memory, new Matches(accepted, values), query.signature(memory.centre), query.hash())
        : null;
  }

  private static @Nullable Memory memoryOf(
      SegmentReader reader, FieldInfo field, FloatVectorValues values) throws IOException {
    Index.Lease lease =
        LEASES.computeIfAbsent(reader.getCoreCacheHelper().getKey(), key -> open(reader));
    Index.Owner owner =
        new Index.Owner(Member.idOf(reader.getSegmentInfo().info.getId()), field.name);

    Memory.Origin origin = lease.origin(field.name);
    if (origin == null) {
      float[] centre = Quantizer.fit(new Vectors(values, Metric.of(field)), CENTRE_SAMPLE).centre();
      origin = lease.declare(field.name, values.size(), Float.SIZE, centre);
    }
    return Registry.shared().start(lease.index(), owner, origin);
  }

  private static Index.Lease open(SegmentReader reader) {
    reader.getCoreCacheHelper().addClosedListener(key -> IOUtils.close(LEASES.remove(key)));
    return Registry.shared().indexes().open(reader.getSegmentInfo().info);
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
    memory.counters.add(Count.LOOKUPS, 1);
    memory.counters.add(Count.CATAPULT_HITS, seeds.length > 0 ? 1 : 0);
    memory.counters.add(Count.GRAPH_WALKS, 1);
    memory.counters.add(Count.VECTORS_SCORED, found.totalHits.value());
    if (learning && found.totalHits.relation() == TotalHits.Relation.EQUAL_TO) {
      learn(k, found.scoreDocs);
    }
    return found;
  }

  private int[] seeds(int k, boolean learning) throws IOException {
    Nearby nearby = new Nearby();
    nearby.reset(k, k);
    memory.entries.probe(signature, matches.fingerprint(), nearby);
    Entry repeated = memory.entries.find(hash, matches.fingerprint());
    if (repeated != null) {
      nearby.offer(repeated, 0);
    }
    IntStream.Builder ordinals = IntStream.builder();
    for (int i = 0; i < nearby.size() && nearby.gap(i) < MAX_GAP; i++) {
      if (learning) {
        memory.entries.touch(nearby.entry(i));
      }
      for (long ranked : nearby.entry(i).ranked) {
        ordinals.add(Ranked.node(ranked));
      }
    }
    return ordinals
        .build()
        .filter(
            ordinal ->
                ordinal < matches.length() && matches.get(ordinal) && matches.isLive(ordinal))
        .sorted()
        .distinct()
        .toArray();
  }

  private void learn(int k, ScoreDoc[] hits) throws IOException {
    if (hits.length == 0 || hits.length > Entry.MAX_NODES) {
      return;
    }
    ScoreDoc[] byDoc = hits.clone();
    Arrays.sort(byDoc, Comparator.comparingInt(hit -> hit.doc));
    long[] ranked = new long[hits.length];
    KnnVectorValues.DocIndexIterator vectors = matches.values().iterator();
    for (int i = 0; i < ranked.length; i++) {
      vectors.advance(byDoc[i].doc);
      ranked[i] = Ranked.of(0, vectors.index());
    }
    Entry.Request request = new Entry.Request(hash, matches.fingerprint(), k, k);
    memory.entries.add(
        new Entry(
            signature,
            request,
            new Entry.Answer(ranked, Float.POSITIVE_INFINITY, Seen.NOTHING),
            false));
    memory.noteUse(1);
    Registry.shared().maintainer().wake();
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
