package io.github.lucenecatapult;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.IntPredicate;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.FilterDirectoryReader;
import org.apache.lucene.index.FilterLeafReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.FixedBitSet;
import org.apache.lucene.util.IOFunction;

/** Readers that hide documents, as security layers do. */
final class Wrappers {
  private Wrappers() {}

  /** Hides the others by its live documents. */
  static DirectoryReader showing(DirectoryReader reader, IntPredicate ids) throws IOException {
    return wrap(
        reader,
        leaf -> {
          FixedBitSet live = select(leaf, ids, leaf.getLiveDocs());
          return new SameCore(leaf) {
            @Override
            public Bits getLiveDocs() {
              return live;
            }

            @Override
            public int numDocs() {
              return live.cardinality();
            }
          };
        });
  }

  /** Asks the application whether a document is live, each time that it is needed. */
  static DirectoryReader asking(DirectoryReader reader, IntPredicate docs) throws IOException {
    return wrap(
        reader,
        leaf ->
            new SameCore(leaf) {
              @Override
              public Bits getLiveDocs() {
                return new Bits() {
                  @Override
                  public boolean get(int doc) {
                    return docs.test(doc);
                  }

                  @Override
                  public int length() {
                    return leaf.maxDoc();
                  }
                };
              }
            });
  }

  /** Hides the others from vector searches alone. */
  static DirectoryReader searchingOnly(DirectoryReader reader, IntPredicate ids)
      throws IOException {
    return wrap(
        reader,
        leaf ->
            new SameCore(leaf) {
              @Override
              public void searchNearestVectors(
                  String field, float[] target, KnnCollector collector, AcceptDocs accepted)
                  throws IOException {
                Bits fewer = select(in, ids, accepted.bits());
                in.searchNearestVectors(
                    field, target, collector, AcceptDocs.fromLiveDocs(fewer, maxDoc()));
              }
            });
  }

  private static FixedBitSet select(LeafReader leaf, IntPredicate ids, Bits among)
      throws IOException {
    FixedBitSet selected = new FixedBitSet(leaf.maxDoc());
    NumericDocValues values = leaf.getNumericDocValues("id");
    for (int doc = 0; doc < leaf.maxDoc(); doc++) {
      if (values.advanceExact(doc)
          && ids.test((int) values.longValue())
          && (among == null || among.get(doc))) {
        selected.set(doc);
      }
    }
    return selected;
  }

  private static class SameCore extends FilterLeafReader {
    SameCore(LeafReader in) {
      super(in);
    }

    @Override
    public CacheHelper getCoreCacheHelper() {
      return in.getCoreCacheHelper();
    }

    @Override
    public CacheHelper getReaderCacheHelper() {
      return null;
    }
  }

  private static DirectoryReader wrap(
      DirectoryReader reader, IOFunction<LeafReader, LeafReader> wrapper) throws IOException {
    FilterDirectoryReader.SubReaderWrapper leaves =
        new FilterDirectoryReader.SubReaderWrapper() {
          @Override
          public LeafReader wrap(LeafReader leaf) {
            try {
              return wrapper.apply(leaf);
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          }
        };
    return new FilterDirectoryReader(reader, leaves) {
      @Override
      protected DirectoryReader doWrapDirectoryReader(DirectoryReader in) throws IOException {
        return Wrappers.wrap(in, wrapper);
      }

      @Override
      public CacheHelper getReaderCacheHelper() {
        return null;
      }
    };
  }
}
