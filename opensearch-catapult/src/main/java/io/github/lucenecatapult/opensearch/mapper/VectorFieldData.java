package io.github.lucenecatapult.opensearch.mapper;

import static java.util.Objects.requireNonNull;

import io.github.lucenecatapult.opensearch.source.StoredVector;
import java.io.IOException;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.SortField;
import org.jspecify.annotations.Nullable;
import org.opensearch.common.util.BigArrays;
import org.opensearch.index.fielddata.IndexFieldData;
import org.opensearch.index.fielddata.LeafFieldData;
import org.opensearch.index.fielddata.ScriptDocValues;
import org.opensearch.index.fielddata.SortedBinaryDocValues;
import org.opensearch.index.mapper.DocValueFetcher;
import org.opensearch.search.DocValueFormat;
import org.opensearch.search.MultiValueMode;
import org.opensearch.search.aggregations.support.ValuesSourceType;
import org.opensearch.search.sort.BucketedSort;
import org.opensearch.search.sort.SortOrder;

/** Serves {@code docvalue_fields} from the vectors themselves, and refuses all other uses. */
record VectorFieldData(String field) implements IndexFieldData<LeafFieldData> {
  @Override
  public String getFieldName() {
    return field;
  }

  @Override
  public LeafFieldData load(LeafReaderContext leaf) {
    return new LeafFieldData() {
      @Override
      public DocValueFetcher.Leaf getLeafValueFetcher(DocValueFormat format) {
        return new Fetcher(leaf.reader(), field, DocValueFormat.BINARY.equals(format));
      }

      @Override
      public ScriptDocValues<?> getScriptValues() {
        throw refusal();
      }

      @Override
      public SortedBinaryDocValues getBytesValues() {
        throw refusal();
      }

      @Override
      public long ramBytesUsed() {
        return 0;
      }

      @Override
      public void close() {}
    };
  }

  @Override
  public LeafFieldData loadDirect(LeafReaderContext leaf) {
    return load(leaf);
  }

  @Override
  public ValuesSourceType getValuesSourceType() {
    throw refusal();
  }

  @Override
  public SortField sortField(
      @Nullable Object missing,
      MultiValueMode mode,
      XFieldComparatorSource.Nested nested,
      boolean reverse) {
    throw refusal();
  }

  @Override
  public BucketedSort newBucketedSort(
      BigArrays arrays,
      @Nullable Object missing,
      MultiValueMode mode,
      XFieldComparatorSource.Nested nested,
      SortOrder order,
      DocValueFormat format,
      int bucketSize,
      BucketedSort.ExtraData extra) {
    throw refusal();
  }

  private IllegalArgumentException refusal() {
    return new IllegalArgumentException(
        "field [" + field + "] of type [catapult_vector] cannot be sorted, aggregated or scripted");
  }

  /** A document's one value is its whole vector. */
  private static final class Fetcher implements DocValueFetcher.Leaf {
    private final LeafReader reader;
    private final String field;
    private final boolean base64;
    private @Nullable StoredVector vector;

    Fetcher(LeafReader reader, String field, boolean base64) {
      this.reader = reader;
      this.field = field;
      this.base64 = base64;
    }

    @Override
    public boolean advanceExact(int doc) throws IOException {
      vector = StoredVector.read(reader, field, doc);
      return vector != null;
    }

    @Override
    public int docValueCount() {
      return 1;
    }

    @Override
    public Object nextValue() {
      return base64 ? requireNonNull(vector).toBase64() : requireNonNull(vector).numbers();
    }
  }
}
