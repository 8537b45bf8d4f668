package io.github.lucenecatapult.benchmarks.data;

import io.github.lucenecatapult.quantize.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.lucene.index.ByteVectorValues;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FieldInfos;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.IndexFormatTooNewException;
import org.apache.lucene.index.IndexFormatTooOldException;
import org.apache.lucene.index.IndexNotFoundException;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SoftDeletesDirectoryReaderWrapper;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.store.NoLockFactory;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.Version;
import org.jspecify.annotations.Nullable;

/** The live vectors of a Lucene index's last commit. Reading takes no lock, and writes nothing. */
record UserIndex(Corpus corpus, UserFormat format) {
  /** The rows take the vectors and their tags, up to their limit. */
  static UserIndex read(Source source, Rows rows) throws IOException {
    Path folder = source.path();
    if (!Files.isDirectory(folder)) { // Lucene would create it.
      throw Source.bad(folder, Files.exists(folder) ? "not a folder" : "no such folder");
    }
    try (Directory directory = FSDirectory.open(folder, NoLockFactory.INSTANCE);
        DirectoryReader reader = withoutSoftDeletes(DirectoryReader.open(directory))) {
      return read(source, reader, choose(source, reader), rows);
    } catch (IndexNotFoundException e) {
      throw source.bad("no Lucene index; give the folder that has a file segments_N", e);
    } catch (CorruptIndexException
        | IndexFormatTooOldException
        | IndexFormatTooNewException
        | IllegalArgumentException e) {
      throw source.bad(
          "Lucene %s cannot read it. A codec of your own needs its jar in CATAPULT_CLASSPATH. (%s)"
              .formatted(Version.LATEST, e.getMessage()),
          e);
    }
  }

  private static DirectoryReader withoutSoftDeletes(DirectoryReader reader) throws IOException {
    String field = FieldInfos.getMergedFieldInfos(reader).getSoftDeletesField();
    return field == null ? reader : new SoftDeletesDirectoryReaderWrapper(reader, field);
  }

  private static FieldInfo choose(Source source, DirectoryReader reader) {
    Map<String, FieldInfo> fields = new TreeMap<>();
    for (FieldInfo info : FieldInfos.getMergedFieldInfos(reader)) {
      if (info.hasVectorValues()) {
        fields.put(info.name, info);
      }
    }
    if (fields.isEmpty()) {
      throw source.bad("the index has no vector field");
    }
    String only = fields.size() == 1 ? fields.keySet().iterator().next() : "";
    FieldInfo chosen = fields.get(Objects.requireNonNullElse(source.column(), only));
    if (chosen == null) {
      throw source.bad("its vector fields are " + fields.keySet() + "; name one with --field");
    }
    return chosen;
  }

  private static UserIndex read(Source source, DirectoryReader reader, FieldInfo field, Rows rows)
      throws IOException {
    long count = 0;
    LeafReader largest = reader.leaves().getFirst().reader();
    for (LeafReaderContext leaf : reader.leaves()) {
      count += mostLive(leaf.reader(), field);
      largest = mostLive(leaf.reader(), field) > mostLive(largest, field) ? leaf.reader() : largest;
    }
    int wanted = rows.expect(count, field.getVectorDimension());
    long passed = 0;
    List<Integer> ends = new ArrayList<>();
    for (LeafReaderContext leaf : reader.leaves()) {
      KnnVectorValues values = values(leaf.reader(), field);
      Bits live = leaf.reader().getLiveDocs();
      // Under a limit, every segment shrinks alike.
      passed += mostLive(leaf.reader(), field);
      long end = Math.ceilDiv(passed * wanted, count);
      SegmentTags tagged = new SegmentTags(source, leaf, values);
      for (int ord = 0; values != null && ord < values.size() && rows.size() < end; ord++) {
        if (live == null || live.get(values.ordToDoc(ord))) {
          rows.add(floats(values, ord));
          tagged.tagLast(rows, values.ordToDoc(ord));
        }
      }
      ends.add(rows.size());
    }
    // On bytes, the dot product needs no unit vectors, and ranks as the inner product of floats.
    VectorSimilarityFunction similarity =
        field.getVectorEncoding() == VectorEncoding.BYTE
                && field.getVectorSimilarityFunction() == VectorSimilarityFunction.DOT_PRODUCT
            ? VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT
            : field.getVectorSimilarityFunction();
    String name = "Field '%s' of %s".formatted(field.name, source.path());
    Corpus corpus = new Corpus(name, rows.toArray(), List.of(), similarity, ends, new int[0]);
    return new UserIndex(corpus, UserFormat.of((CodecReader) largest, field.name));
  }

  private static int mostLive(LeafReader segment, FieldInfo field) throws IOException {
    KnnVectorValues values = values(segment, field);
    return values == null ? 0 : Math.min(values.size(), segment.numDocs());
  }

  private static @Nullable KnnVectorValues values(LeafReader segment, FieldInfo field)
      throws IOException {
    return field.getVectorEncoding() == VectorEncoding.BYTE
        ? segment.getByteVectorValues(field.name)
        : segment.getFloatVectorValues(field.name);
  }

  private static float[] floats(KnnVectorValues values, int ord) throws IOException {
    if (values instanceof FloatVectorValues floats) {
      return floats.vectorValue(ord).clone();
    }
    byte[] bytes = ((ByteVectorValues) values).vectorValue(ord);
    float[] widened = new float[bytes.length];
    Vectors.widen(bytes, widened);
    return widened;
  }
}
