package io.github.lucenecatapult.codec;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.lucene.codecs.DocValuesFormat;
import org.apache.lucene.codecs.DocValuesProducer;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FieldInfos;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.util.BytesRef;

/**
 * Finds the labels that deserve a graph, in the doc values that the new segment has just written.
 * Rare labels are scanned faster than they could be walked, and one that most vectors have is
 * served by the main graph, so the graphs' total size is bounded however many labels there are.
 */
final class Labels {
  static final int MAX_GRAPHS = 256;

  /** All of a field's label graphs have at most this many nodes for each of its vectors. */
  private static final int MAX_NODES_PER_VECTOR = 3;

  private static final double MAX_SHARE = 0.75;

  /** A label and its ordinals, ascending. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Group(BytesRef value, int[] members) {}

  private interface Visitor {
    void visit(int label, int ordinal);
  }

  private Labels() {}

  /** Returns none if the label field is absent or holds no keywords; search then does without. */
  static List<Group> read(
      SegmentWriteState state, String labelField, KnnVectorValues vectors, int minSize)
      throws IOException {
    DocValuesFormat format = state.segmentInfo.getCodec().docValuesFormat();
    FieldInfos infos =
        state.fieldInfos == null && format instanceof FlushObserver observer
            ? observer.fieldInfosOf(state.segmentInfo)
            : state.fieldInfos;
    FieldInfo field = infos == null ? null : infos.fieldInfo(labelField);
    DocValuesType type = field == null ? DocValuesType.NONE : field.getDocValuesType();
    if (field == null || (type != DocValuesType.SORTED && type != DocValuesType.SORTED_SET)) {
      if (state.infoStream.isEnabled(SegmentBuilder.INFO_COMPONENT)) {
        state.infoStream.message(
            SegmentBuilder.INFO_COMPONENT,
            "no labels: field %s needs SORTED or SORTED_SET doc values, and shows %s here"
                .formatted(labelField, type));
      }
      return List.of();
    }
    try (DocValuesProducer producer =
        format.fieldsProducer(
            new SegmentReadState(state.directory, state.segmentInfo, infos, IOContext.DEFAULT))) {
      return groups(producer, field, vectors, minSize);
    }
  }

  private static List<Group> groups(
      DocValuesProducer producer, FieldInfo field, KnnVectorValues vectors, int minSize)
      throws IOException {
    SortedSetDocValues values = open(producer, field);
    if (values.getValueCount() > Integer.MAX_VALUE / 2) {
      return List.of();
    }
    int[] sizes = new int[(int) values.getValueCount()];
    forEach(values, vectors, (label, ordinal) -> sizes[label]++);
    List<Integer> largestFirst =
        IntStream.range(0, sizes.length)
            .filter(label -> sizes[label] >= minSize && sizes[label] <= MAX_SHARE * vectors.size())
            .boxed()
            .sorted(Comparator.comparingInt(label -> -sizes[label]))
            .limit(MAX_GRAPHS)
            .toList();
    List<Group> groups = new ArrayList<>();
    int[] groupOf = new int[sizes.length];
    long room = (long) MAX_NODES_PER_VECTOR * vectors.size();
    for (int label : largestFirst) {
      if (sizes[label] <= room) {
        room -= sizes[label];
        groups.add(new Group(BytesRef.deepCopyOf(values.lookupOrd(label)), new int[sizes[label]]));
        groupOf[label] = groups.size();
      }
    }
    int[] filled = new int[groups.size()];
    forEach(
        open(producer, field),
        vectors,
        (label, ordinal) -> {
          int group = groupOf[label] - 1;
          if (group >= 0) {
            groups.get(group).members()[filled[group]++] = ordinal;
          }
        });
    return groups;
  }

  private static SortedSetDocValues open(DocValuesProducer producer, FieldInfo field)
      throws IOException {
    return field.getDocValuesType() == DocValuesType.SORTED
        ? DocValues.singleton(producer.getSorted(field))
        : producer.getSortedSet(field);
  }

  private static void forEach(SortedSetDocValues values, KnnVectorValues vectors, Visitor visitor)
      throws IOException {
    KnnVectorValues.DocIndexIterator docs = vectors.copy().iterator();
    for (int doc = docs.nextDoc(); doc != NO_MORE_DOCS; doc = docs.nextDoc()) {
      if (values.advanceExact(doc)) {
        for (int i = values.docValueCount(); i > 0; i--) {
          visitor.visit((int) values.nextOrd(), docs.index());
        }
      }
    }
  }
}
