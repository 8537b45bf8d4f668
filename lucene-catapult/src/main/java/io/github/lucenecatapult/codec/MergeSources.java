package io.github.lucenecatapult.codec;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import io.github.lucenecatapult.graph.PriorGraph;
import io.github.lucenecatapult.util.LuceneCompat;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.index.MergeState;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/**
 * The segments that go into a merge of one field, and where their ordinals end up. Those in other
 * formats are not among them. Vectors that had no graph are simply inserted.
 */
final class MergeSources {

  private static final class Source {
    final CatapultVectorsReader reader;
    final StoredField field;

    /** The new ordinal for each old one, or -1. */
    final int[] renumbered;

    int survivors;

    Source(CatapultVectorsReader reader, StoredField field) {
      this.reader = reader;
      this.field = field;
      this.renumbered = new int[field.meta().size()];
    }
  }

  private final List<Source> sources = new ArrayList<>();

  private MergeSources() {}

  /** At flush, which has no merge state, there are none. */
  static MergeSources of(@Nullable MergeState merge, FieldInfo field, KnnVectorValues merged)
      throws IOException {
    MergeSources all = new MergeSources();
    if (merge == null) {
      return all;
    }
    int[] docs = new int[merged.size()];
    Arrays.setAll(docs, merged::ordToDoc);
    for (int i = 0; i < merge.knnVectorsReaders.length; i++) {
      LuceneCompat.checkAborted(merge);
      CatapultVectorsReader reader =
          CatapultVectorsReader.unwrap(merge.knnVectorsReaders[i], field.name);
      if (reader == null) {
        continue;
      }
      Source source = new Source(reader, reader.field(field.name));
      KnnVectorValues.DocIndexIterator old = reader.raw().of(field).values().iterator();
      for (int doc = old.nextDoc(); doc != NO_MORE_DOCS; doc = old.nextDoc()) {
        int ordinal = indexOf(docs, merge.docMaps[i].get(doc));
        source.renumbered[old.index()] = ordinal;
        source.survivors += ordinal < 0 ? 0 : 1;
      }
      if (source.survivors > 0) {
        all.sources.add(source);
      }
    }
    return all;
  }

  private static int indexOf(int[] sorted, int value) {
    return value < 0 ? -1 : Math.max(-1, Arrays.binarySearch(sorted, value));
  }

  List<PriorGraph> graphs() throws IOException {
    List<PriorGraph> priors = new ArrayList<>();
    for (Source source : sources) {
      StoredGraph graph = source.field.graph();
      if (graph != null) {
        priors.add(prior(graph, ordinal -> source.renumbered[ordinal]));
      }
    }
    return priors;
  }

  /** The earlier graphs of a label, whose members are now the given ordinals. */
  List<PriorGraph> labelGraphs(BytesRef label, int[] members) throws IOException {
    List<PriorGraph> priors = new ArrayList<>();
    for (Source source : sources) {
      StoredGraph graph = source.field.labelGraphs().get(label);
      if (graph != null) {
        priors.add(prior(graph, ordinal -> indexOf(members, source.renumbered[ordinal])));
      }
    }
    return priors;
  }

  private static PriorGraph prior(StoredGraph graph, IntUnaryOperator renumber) throws IOException {
    StoredGraph cursor = graph.cursor();
    int[] nodes = new int[graph.nodeCount()];
    for (int row = 0; row < nodes.length; row++) {
      nodes[row] = cursor.member(row);
    }
    return new PriorGraph(graph::cursor, nodes, renumber);
  }

  /** Stores the ordinal maps, by which catapults and links follow their vectors. */
  List<FieldMeta.AncestorMeta> writeAncestors(IndexOutput out) throws IOException {
    List<FieldMeta.AncestorMeta> ancestors = new ArrayList<>();
    for (Source source : sources) {
      BytesRef id = new BytesRef(source.reader.segmentId());
      int size = source.renumbered.length;
      ancestors.add(new FieldMeta.AncestorMeta(id, size, source.survivors, out.getFilePointer()));
      for (int ordinal : source.renumbered) {
        out.writeInt(ordinal);
      }
    }
    return ancestors;
  }
}
