package io.github.lucenecatapult.query;

import io.github.lucenecatapult.codec.CatapultVectorsReader;
import io.github.lucenecatapult.knn.HnswCatapults;
import io.github.lucenecatapult.knn.Options;
import io.github.lucenecatapult.search.Target;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.QueryTimeout;
import org.apache.lucene.index.SegmentReader;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnByteVectorQuery;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TopDocsCollector;
import org.apache.lucene.search.knn.KnnCollectorManager;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.apache.lucene.util.IOFunction;
import org.apache.lucene.util.IOSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Has Lucene's own query search some leaves, one by one: those in other formats, and those behind a
 * wrapper that takes part in searches.
 */
final class OtherLeaves {
  private static final TopDocs NO_HITS = TopDocsCollector.EMPTY_TOPDOCS;

  private final KnnRequest request;
  private final @Nullable Query restriction;
  private final BitSet included = new BitSet();
  private final @Nullable Object[] plans;
  private TopDocs found = NO_HITS;

  /** Notes how each leaf was searched in {@code plans}. */
  OtherLeaves(
      KnnRequest request,
      @Nullable Query filter,
      List<LeafReaderContext> leaves,
      @Nullable Object[] plans) {
    this.request = request;
    this.restriction = filter;
    this.plans = plans;
    leaves.forEach(leaf -> included.set(leaf.ord));
  }

  TopDocs search(IndexSearcher searcher) throws IOException {
    Query query =
        switch (request.target()) {
          case Target.Floats floats -> new FloatQuery(floats.vector());
          case Target.Bytes bytes -> new ByteQuery(bytes.vector());
        };
    @SuppressWarnings("unused") // It hides its hits, so they are taken as they are merged.
    Query unused = query.rewrite(searcher);
    return found;
  }

  /** Takes Lucene's search of the leaf, as a function of the collectors. */
  private TopDocs approximate(
      LeafReaderContext leaf,
      AcceptDocs accepted,
      KnnCollectorManager collectors,
      IOFunction<KnnCollectorManager, TopDocs> lucene)
      throws IOException {
    if (!included.get(leaf.ord)) {
      return NO_HITS;
    }

    SegmentReader segment = IndexPart.segmentOf(leaf.reader());
    if (segment != null
        && CatapultVectorsReader.unwrap(segment.getVectorReader(), request.field()) != null) {
      plans[leaf.ord] = "search of this segment alone, behind a wrapper";
      return lucene.apply(collectors);
    }
    // Lucene comes back to a segment whose hits all made the top k, with seeds of its own.
    boolean firstVisit = plans[leaf.ord] == null;
    HnswCatapults catapults =
        firstVisit && segment != null ? catapults(leaf, segment, accepted) : null;
    plans[leaf.ord] = firstVisit ? "search of another format" : plans[leaf.ord];
    if (catapults == null) {
      return lucene.apply(collectors);
    }
    return catapults.search(
        request.k(),
        request.options().learning(),
        seeds -> {
          if (seeds instanceof KnnSearchStrategy.Seeded) {
            plans[leaf.ord] = "search of another format, from catapults";
          }
          return lucene.apply((limit, own, same) -> collectors.newCollector(limit, seeds, leaf));
        });
  }

  private @Nullable HnswCatapults catapults(
      LeafReaderContext leaf, SegmentReader segment, AcceptDocs accepted) throws IOException {
    FieldInfo info = leaf.reader().getFieldInfos().fieldInfo(request.field());
    return request.seedsOtherFormats()
            && request.options().mode() != Options.Mode.OFF
            && request.target() instanceof Target.Floats floats
            && info.getVectorEncoding() == floats.encoding()
        ? HnswCatapults.of(segment, info, floats.vector(), accepted, restriction != null)
        : null;
  }

  private TopDocs exact(LeafReaderContext leaf, IOSupplier<TopDocs> lucene) throws IOException {
    if (!included.get(leaf.ord)) {
      return NO_HITS;
    }
    plans[leaf.ord] = "scan at full precision, by Lucene";
    return lucene.get();
  }

  private final class FloatQuery extends KnnFloatVectorQuery {
    FloatQuery(float[] vector) {
      super(request.field(), vector, request.k(), restriction, request.strategy());
    }

    @Override
    protected TopDocs approximateSearch(
        LeafReaderContext leaf, AcceptDocs accepted, int limit, KnnCollectorManager collectors)
        throws IOException {
      return approximate(
          leaf, accepted, collectors, each -> super.approximateSearch(leaf, accepted, limit, each));
    }

    @Override
    protected TopDocs exactSearch(
        LeafReaderContext leaf, DocIdSetIterator accepted, @Nullable QueryTimeout timeout)
        throws IOException {
      return exact(leaf, () -> super.exactSearch(leaf, accepted, timeout));
    }

    @Override
    protected TopDocs mergeLeafResults(TopDocs[] byLeaf) {
      found = super.mergeLeafResults(byLeaf);
      return new TopDocs(found.totalHits, found.scoreDocs.clone());
    }
  }

  private final class ByteQuery extends KnnByteVectorQuery {
    ByteQuery(byte[] vector) {
      super(request.field(), vector, request.k(), restriction, request.strategy());
    }

    @Override
    protected TopDocs approximateSearch(
        LeafReaderContext leaf, AcceptDocs accepted, int limit, KnnCollectorManager collectors)
        throws IOException {
      return approximate(
          leaf, accepted, collectors, each -> super.approximateSearch(leaf, accepted, limit, each));
    }

    @Override
    protected TopDocs exactSearch(
        LeafReaderContext leaf, DocIdSetIterator accepted, @Nullable QueryTimeout timeout)
        throws IOException {
      return exact(leaf, () -> super.exactSearch(leaf, accepted, timeout));
    }

    @Override
    protected TopDocs mergeLeafResults(TopDocs[] byLeaf) {
      found = super.mergeLeafResults(byLeaf);
      return new TopDocs(found.totalHits, found.scoreDocs.clone());
    }
  }
}
