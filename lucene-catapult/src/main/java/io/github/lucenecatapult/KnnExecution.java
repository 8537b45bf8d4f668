package io.github.lucenecatapult;

import io.github.lucenecatapult.codec.CatapultVectorsReader;
import io.github.lucenecatapult.search.HnswCatapults;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FilterCodecReader;
import org.apache.lucene.index.FilterLeafReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.QueryTimeout;
import org.apache.lucene.index.SegmentReader;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.knn.KnnCollectorManager;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.apache.lucene.search.knn.TopKnnCollectorManager;
import org.jspecify.annotations.Nullable;

/** One run of a {@link CatapultKnnQuery}: Lucene's own, with state shared among the segments. */
final class KnnExecution extends KnnFloatVectorQuery {
  private final CatapultSearchStrategy strategy;
  private final Map<Integer, String> plans = new ConcurrentHashMap<>();

  /** By segment, first answers that a second visit could not add to. */
  private final Map<Integer, TopDocs> complete = new ConcurrentHashMap<>();

  /** The best k scores of the segments searched so far. */
  private final PriorityQueue<Float> best = new PriorityQueue<>();

  KnnExecution(KnnFloatVectorQuery query, float[] target, CatapultSearchStrategy strategy) {
    super(query.getField(), target, query.getK(), query.getFilter(), strategy);
    this.strategy = strategy;
  }

  Query run(IndexSearcher searcher) throws IOException {
    Query hits = rewrite(searcher);
    return hits instanceof MatchNoDocsQuery ? hits : new ExplainedHits(hits, plans);
  }

  @Override
  protected TopDocs approximateSearch(
      LeafReaderContext leaf, AcceptDocs acceptDocs, int visitLimit, KnnCollectorManager collectors)
      throws IOException {
    // Lucene comes back to a segment whose hits all made the top k.
    TopDocs known = complete.get(leaf.ord);
    if (known != null) {
      return known;
    }
    boolean firstVisit = plans.putIfAbsent(leaf.ord, "search of another format") == null;
    boolean ours = isOurs(leaf);
    HnswCatapults foreign = firstVisit && !ours ? catapults(leaf, acceptDocs) : null;
    float floor = firstVisit ? floor() : Float.NEGATIVE_INFINITY;
    TopDocs found;
    if (foreign != null) {
      found =
          foreign.search(
              k,
              strategy.isLearning(),
              seeds -> {
                if (seeds instanceof KnnSearchStrategy.Seeded) {
                  plans.put(leaf.ord, "search of another format, from catapults");
                }
                KnnCollector collector = collectors.newCollector(visitLimit, seeds, leaf);
                return search(leaf, acceptDocs, visitLimit, collector);
              });
    } else {
      KnnSearchStrategy own =
          new SegmentStrategy(strategy.options(floor, plan -> plans.put(leaf.ord, plan)));
      KnnCollector collector = collectors.newCollector(visitLimit, own, leaf);
      found = search(leaf, acceptDocs, visitLimit, collector);
      if (ours
          && filter == null
          && (collector.k() >= k || found.scoreDocs.length < collector.k())) {
        complete.put(leaf.ord, copy(found));
      }
    }
    if (firstVisit) {
      raiseFloor(found);
    }
    return found;
  }

  /**
   * Lucene may ask a segment for more than k hits, which widens HNSW's beam. Ours has a width of
   * its own, so it is asked for k at most. Not under a filter, where Lucene would answer a short
   * list of hits with a scan.
   */
  @Override
  protected KnnCollectorManager getKnnCollectorManager(int most, IndexSearcher searcher) {
    return new TopKnnCollectorManager(most, searcher) {
      @Override
      public KnnCollector newOptimisticCollector(
          int visitLimit, KnnSearchStrategy chosen, LeafReaderContext leaf, int asked) {
        int capped = filter == null && isOurs(leaf) ? Math.min(most, asked) : asked;
        return super.newOptimisticCollector(visitLimit, chosen, leaf, capped);
      }
    };
  }

  private boolean isOurs(LeafReaderContext leaf) {
    SegmentReader segment = segmentOf(leaf.reader());
    return segment != null
        && CatapultVectorsReader.unwrap(segment.getVectorReader(), field) != null;
  }

  /** Catapults for a segment in another format, if they can help there. */
  private @Nullable HnswCatapults catapults(LeafReaderContext leaf, AcceptDocs acceptDocs)
      throws IOException {
    SegmentReader segment = segmentOf(leaf.reader());
    FieldInfo info = leaf.reader().getFieldInfos().fieldInfo(field);
    return segment != null
            && info != null
            && info.hasVectorValues()
            && info.getVectorEncoding() == VectorEncoding.FLOAT32
            && !strategy.isOff()
        ? HnswCatapults.of(segment, info, target, acceptDocs)
        : null;
  }

  /** Lucene adds the segment's base to the hits that it is given, in place. */
  private static TopDocs copy(TopDocs hits) {
    ScoreDoc[] copies = new ScoreDoc[hits.scoreDocs.length];
    Arrays.setAll(copies, i -> new ScoreDoc(hits.scoreDocs[i].doc, hits.scoreDocs[i].score));
    return new TopDocs(hits.totalHits, copies);
  }

  private TopDocs search(
      LeafReaderContext leaf, AcceptDocs acceptDocs, int visitLimit, KnnCollector collector)
      throws IOException {
    return super.approximateSearch(
        leaf, acceptDocs, visitLimit, (limit, unused, context) -> collector);
  }

  @Override
  protected TopDocs exactSearch(
      LeafReaderContext leaf, DocIdSetIterator accepted, @Nullable QueryTimeout timeout)
      throws IOException {
    plans.put(leaf.ord, "scan at full precision, by Lucene");
    return super.exactSearch(leaf, accepted, timeout);
  }

  /**
   * The score that a segment has to beat. It depends on the order in which threads finish, so it is
   * not used where results must be repeatable. Nor under a filter, as in {@link
   * #getKnnCollectorManager}.
   */
  private synchronized float floor() {
    boolean usable = filter == null && !strategy.isOff() && strategy.isLearning();
    return usable && best.size() == k ? best.element() : Float.NEGATIVE_INFINITY;
  }

  private synchronized void raiseFloor(TopDocs found) {
    for (ScoreDoc hit : found.scoreDocs) {
      if (best.size() < k || hit.score > best.element()) {
        best.add(hit.score);
      }
      if (best.size() > k) {
        best.remove();
      }
    }
  }

  /** The segment behind a reader, unless a wrapper may have changed its documents. */
  private static @Nullable SegmentReader segmentOf(LeafReader reader) {
    LeafReader inner = FilterLeafReader.unwrap(reader);
    if (inner instanceof FilterCodecReader wrapper) {
      inner = FilterCodecReader.unwrap(wrapper);
    }
    return inner instanceof SegmentReader segment
            && segment.getCoreCacheHelper().equals(reader.getCoreCacheHelper())
        ? segment
        : null;
  }
}
