package io.github.lucenecatapult.codec;

import io.github.lucenecatapult.filter.Label;
import io.github.lucenecatapult.filter.Planner;
import io.github.lucenecatapult.graph.Graph;
import io.github.lucenecatapult.quantize.Codes;
import io.github.lucenecatapult.quantize.Quantizer;
import io.github.lucenecatapult.quantize.Vectors;
import io.github.lucenecatapult.registry.Ancestor;
import io.github.lucenecatapult.registry.FieldMemory;
import io.github.lucenecatapult.registry.Registry;
import io.github.lucenecatapult.search.ExactVectors;
import io.github.lucenecatapult.search.SearchableField;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.RandomAccessInput;
import org.apache.lucene.util.BytesRef;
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
      KnnVectorValues raw,
      IndexInput codesFile,
      IndexInput graphFile,
      FieldMemory memory)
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
    int dimension = meta.quantizer().metric().dimension();
    Codes codes = FieldMeta.openCodes(codesFile, meta.codesOffset(), size, dimension);
    Planner planner = new Planner(size, graph == null ? 0 : graph.maxDegree(), labels);
    SearchableField searchable =
        new SearchableField(
            name,
            meta.quantizer(),
            codes,
            new ExactVectors(raw),
            graph == null ? null : graph::cursor,
            medoidLength(new Vectors(raw, meta.quantizer().metric()), graph),
            planner,
            memory);
    return new StoredField(meta, graph, labelGraphs, searchable);
  }

  private static float medoidLength(Vectors raw, @Nullable Graph graph) throws IOException {
    if (graph == null || !raw.metric().isInnerProduct()) {
      return 0;
    }
    float[] medoid = new float[raw.metric().dimension()];
    raw.copy().read(graph.medoid(), medoid);
    return (float) Math.sqrt(Quantizer.squaredNorm(medoid));
  }

  /**
   * Takes over the catapults of the segments that this one was merged from. It happens when the
   * merged segment is opened, so that it includes what was learned during the merge, works on a
   * replica, and leaves nothing behind if the merge is aborted.
   */
  void inherit(IndexInput graphFile) throws IOException {
    if (graph == null) {
      return;
    }
    List<Ancestor> ancestors = new ArrayList<>();
    for (FieldMeta.AncestorMeta old : meta.ancestors()) {
      RandomAccessInput map =
          graphFile.randomAccessSlice(old.offset(), (long) old.size() * Integer.BYTES);
      ancestors.add(new StoredAncestor(old, meta.size(), map));
    }
    searchable.memory().inherit(ancestors);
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

  private record StoredAncestor(FieldMeta.AncestorMeta old, int newSize, RandomAccessInput map)
      implements Ancestor {
    @Override
    public String segment() {
      return Registry.segmentKey(old.id().bytes);
    }

    @Override
    public float share() {
      return old.survivors() / (float) newSize;
    }

    @Override
    public int renumber(int ordinal) throws IOException {
      int renumbered = ordinal < old.size() ? map.readInt((long) ordinal * Integer.BYTES) : -1;
      return renumbered < newSize ? renumbered : -1;
    }
  }
}
