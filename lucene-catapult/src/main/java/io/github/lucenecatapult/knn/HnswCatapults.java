package io.github.lucenecatapult.knn;

import io.github.lucenecatapult.entries.Entry;
import io.github.lucenecatapult.entries.Nearby;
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
import io.github.lucenecatapult.util.SortedInts;
import io.github.lucenecatapult.view.PreparedQuery;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.index.SegmentReader;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TotalHits;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.apache.lucene.search.knn.KnnSearchStrategy.Seeded;
import org.apache.lucene.util.IOFunction;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Catapults for a segment in another graph format, given to it as {@link Seeded} entry points. The
 * effort is that format's own affair, so they only shorten the approach.
 */
public record HnswCatapults(Memory memory, Matches matches, Signature signature, long hash) {
  /**
   * Seeds replace HNSW's descent through its upper layers, so they must be at least as good: from a
   * query nearer than halfway to an unrelated one.
   */
  private static final float MAX_GAP = 0.25f;

  private static final int CENTRE_SAMPLE = 256;

  /** Entries leave when the segment's core closes. The key holds no reader. */
  private static final Map<IndexReader.CacheKey, Index.Lease> LEASES = new ConcurrentHashMap<>();

  /** Returns null if catapults cannot help in this segment. */
  public static @Nullable HnswCatapults of(
      SegmentReader reader, FieldInfo field, float[] target, AcceptDocs docs, boolean filtered)
      throws IOException {
    FloatVectorValues values = reader.getFloatVectorValues(field.name);
    boolean isLarge = values != null && values.size() >= Registry.MIN_SIZE_TO_REMEMBER;
    Memory memory = values != null && isLarge ? memoryOf(reader, field, values) : null;
    if (values == null || memory == null) {
      return null;
    }
    PreparedQuery query = new PreparedQuery(Metric.of(field));
    query.metric().check(field.name, "query", target);
    query.set(target);
    int maxDoc = reader.maxDoc();
    Accepted all = new Accepted(null, maxDoc, docs.bits(), maxDoc, 0);
    Accepted accepted = filtered ? Accepted.passing(docs, null, maxDoc, 0) : all;
    return query.rotate()
        ? new HnswCatapults(
            memory, new Matches(accepted, values), query.signature(memory.centre), query.hash())
        : null;
  }

  private static @Nullable Memory memoryOf(
      SegmentReader reader, FieldInfo field, FloatVectorValues values) throws IOException {
    Index.Lease lease =
        LEASES.computeIfAbsent(reader.getCoreCacheHelper().getKey(), key -> open(reader));

    Memory.Origin origin =
        lease.index().openField(Member.idOf(reader.getSegmentInfo().info.getId()), field.name);
    if (origin == null) {
      float[] centre = Quantizer.fit(new Vectors(values, Metric.of(field)), CENTRE_SAMPLE).centre();
      origin = lease.declare(field.name, values.size(), Float.SIZE, centre);
    }
    return Registry.shared().indexes().start(lease.index(), origin, true);
  }

  private static Index.Lease open(SegmentReader reader) {
    reader.getCoreCacheHelper().addClosedListener(key -> IOUtils.close(LEASES.remove(key)));
    return Registry.shared().indexes().open(reader.getSegmentInfo().info);
  }

  /** Runs the search with the strategy that it is given, and learns from its hits. */
  public TopDocs search(int k, boolean learning, IOFunction<KnnSearchStrategy, TopDocs> search)
      throws IOException {
    int[] seeds = seeds(k, learning);
    SortedInts ordinals = new SortedInts(seeds, 0, seeds.length, 0);
    KnnSearchStrategy usual = KnnSearchStrategy.Hnsw.DEFAULT;
    boolean isSeeded = seeds.length > 0;
    TopDocs found = search.apply(isSeeded ? new Seeded(ordinals, seeds.length, usual) : usual);
    memory.counters.add(Count.LOOKUPS, 1);
    memory.counters.add(Count.CATAPULT_HITS, isSeeded ? 1 : 0);
    memory.counters.add(Count.GRAPH_WALKS, 1);
    memory.counters.add(Count.VECTORS_SCORED, found.totalHits.value());
    if (learning && found.totalHits.relation() == TotalHits.Relation.EQUAL_TO) {
      learn(k, found.scoreDocs);
    }
    return found;
  }

  private int[] seeds(int k, boolean learning) throws IOException {
    Nearby nearby =
        memory.entries.near(signature, new Entry.Request(hash, matches.fingerprint(), k, k), false);
    IntStream.Builder ordinals = IntStream.builder();
    for (int i = 0; i < nearby.size() && nearby.gap(i) < MAX_GAP; i++) {
      if (learning) {
        memory.entries.touch(nearby.entry(i));
      }
      for (long ranked : nearby.entry(i).ranked) {
        ordinals.add(Ranked.node(ranked));
      }
    }
    IntStream known = ordinals.build().filter(ordinal -> ordinal < matches.length());
    return known.filter(matches::get).filter(matches::isLive).sorted().distinct().toArray();
  }

  private void learn(int k, ScoreDoc[] hits) throws IOException {
    if (hits.length == 0 || hits.length > Entry.MAX_NODES) {
      return;
    }
    int[] ordinals = Arrays.stream(hits).mapToInt(hit -> hit.doc).sorted().toArray();
    KnnVectorValues.DocIndexIterator vectors = matches.values().iterator();
    for (int i = 0; i < ordinals.length; i++) {
      vectors.advance(ordinals[i]);
      ordinals[i] = vectors.index();
    }
    Entry.Request request = new Entry.Request(hash, matches.fingerprint(), k, k);
    memory.entries.add(new Entry(signature, request, Entry.Answer.unproved(ordinals), false));
    memory.noteUse(1);
    Registry.shared().maintainer().wake();
  }
}
