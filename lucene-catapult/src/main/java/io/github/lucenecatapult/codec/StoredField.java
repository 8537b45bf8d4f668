package io.github.lucenecatapult.codec;

import io.github.lucenecatapult.filter.Label;
import io.github.lucenecatapult.filter.Planner;
import io.github.lucenecatapult.graph.Graph;
import io.github.lucenecatapult.quantize.Quantizer;
import io.github.lucenecatapult.quantize.Vectors;
import io.github.lucenecatapult.registry.Ancestor;
import io.github.lucenecatapult.registry.Registry;
import io.github.lucenecatapult.segments.ExactVectors;
import io.github.lucenecatapult.segments.SearchableField;
import io.github.lucenecatapult.segments.Segments;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.IOSupplier;
import org.jspecify.annotations.Nullable;

/** One field of an open segment: its graphs, for merging, and the whole of it, for searching. */
record StoredField(
    FieldMeta meta,
    @Nullable StoredGraph graph,
    Map<BytesRef, StoredGraph> labelGraphs,
    SearchableField searchable) {

  static StoredField open(
      String name,
      FieldMeta meta,
      IOSupplier<KnnVectorValues> raw,
      IndexInput codesFile,
      IndexInput graphFile,
      Registry.Lease lease)
      throws IOException {
    int size = meta.size();
    StoredGraph graph =
        meta.graph() == null ? null : StoredGraph.open(meta.graph(), size, graphFile);
    Map<BytesRef, StoredGraph> labelGraphs = new LinkedHashMap<>();
    List<Label> labels = new ArrayList<>();
    for (FieldMeta.LabelMeta label : meta.labels()) {
      StoredGraph labelGraph = StoredGraph.open(label.graph(), size, graphFile);
      labelGraphs.put(label.value(), labelGraph);
      String text = new String(label.value().bytes, StandardCharsets.UTF_8);
      labels.add(new StoredLabel(text, labelGraph));
    }
    Planner planner = new Planner(size, graph == null ? 0 : graph.maxDegree(), labels);
    List<Ancestor> ancestors = new ArrayList<>();
    for (FieldMeta.AncestorMeta old : meta.ancestors()) {
      IndexInput map = graphFile.slice("ordinals", old.offset(), (long) old.size() * Integer.BYTES);
      String segment = Registry.segmentKey(old.id().bytes);
      ancestors.add(new StoredAncestor(segment, old.survivors(), size, map));
    }
    SearchableField searchable =
        new SearchableField(
            meta.quantizer(),
            meta.codes().open(codesFile),
            meta.codes().prefetcher(codesFile),
            new ExactVectors(raw),
            graph == null ? null : own(graph, new Vectors(raw.get(), meta.quantizer().metric())),
            planner,
            ancestors,
            lease,
            lease.field(name));
    return new StoredField(meta, graph, labelGraphs, searchable);
  }

  private static SearchableField.OwnGraph own(StoredGraph graph, Vectors raw) throws IOException {
    float[] medoid = new float[raw.metric().dimension()];
    if (raw.metric().isInnerProduct()) {
      raw.read(graph.medoid(), medoid);
    }
    float length = (float) Math.sqrt(Quantizer.squaredNorm(medoid));
    return new SearchableField.OwnGraph(
        graph::cursor, graph.maxDegree(), graph.medoid(), length, graph.hasNearDuplicates());
  }

  /**
   * Takes over the catapults of the segments that this one was merged from. It happens when the
   * merged segment is opened, so that it includes what was learned during the merge, works on a
   * replica, and leaves nothing behind if the merge is aborted.
   */
  void inherit() throws IOException {
    if (meta.size() >= Segments.MIN_SIZE_TO_REMEMBER && searchable.memory().isBlank()) {
      searchable.memory().inherit(searchable.ancestors(), meta.size());
    }
  }

  private record StoredLabel(String name, StoredGraph stored) implements Label {
    @Override
    public int size() {
      return stored.nodeCount();
    }

    @Override
    public Graph graph() {
      return stored.cursor();
    }

    @Override
    public Members members() {
      return stored.cursor()::member;
    }
  }

  private record StoredAncestor(String segment, int survivors, int newSize, IndexInput map)
      implements Ancestor {
    /** Linking and a refresh may both read the map, and not every directory allows that. */
    @Override
    public synchronized int renumber(int ordinal) throws IOException {
      long position = (long) ordinal * Integer.BYTES;
      if (position >= map.length()) {
        return -1;
      }
      map.seek(position);
      int renumbered = map.readInt();
      return renumbered < newSize ? renumbered : -1;
    }
  }
}
