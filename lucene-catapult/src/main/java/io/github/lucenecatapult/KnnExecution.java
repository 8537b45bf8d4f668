package io.github.lucenecatapult;

import io.github.lucenecatapult.codec.CatapultVectorsReader;
import io.github.lucenecatapult.search.HnswCatapults;
import java.io.IOException;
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
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.knn.KnnCollectorManager;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.jspecify.annotations.Nullable;

/** One run of a {@link CatapultKnnQuery}: Lucene's own, with state shared among the segments. */
final class KnnExecution extends KnnFloatVectorQuery {
  private final CatapultSearchStrategy strategy;
  private final Map<Integer, String> plans = new ConcurrentHashMap<>();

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
    boolean firstVisit = plans.putIfAbsent(leaf.ord, "search of another format") == null;
    SegmentReader segment = segmentOf(leaf.reader());
    FieldInfo info = leaf.reader().getFieldInfos().fieldInfo(field);
    HnswCatapults foreign = null;
    if (firstVisit
        && !strategy.isOff()
        && segment != null
        && info != null
        && info.hasVectorValues()
        && info.getVectorEncoding() == VectorEncoding.FLOAT32
        && CatapultVectorsReader.unwrap(segment.getVectorReader(), field) == null) {
      foreign = HnswCatapults.of(segment, info, target, acceptDocs);
    }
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
                return search(leaf, acceptDocs, visitLimit, collectors, seeds);
              });
    } else {
      float floor = firstVisit ? floor() : Float.NEGATIVE_INFINITY;
      KnnSearchStrategy own =
          new SegmentStrategy(strategy.options(floor, plan -> plans.put(leaf.ord, plan)));
      found = search(leaf, acceptDocs, visitLimit, collectors, own);
    }
    if (firstVisit) {
      raiseFloor(found);
    }
    return found;
  }

  private TopDocs search(
      LeafReaderContext leaf,
      AcceptDocs acceptDocs,
      int visitLimit,
      KnnCollectorManager collectors,
      KnnSearchStrategy chosen)
      throws IOException {
    return super.approximateSearch(
        leaf,
        acceptDocs,
        visitLimit,
        (limit, unused, context) -> collectors.newCollector(limit, chosen, context));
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
   * not used where results must be repeatable. Nor under a filter, where Lucene would answer a
   * short list of hits with a scan.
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
