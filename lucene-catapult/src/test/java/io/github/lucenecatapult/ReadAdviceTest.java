package io.github.lucenecatapult;

import static io.github.lucenecatapult.TestIndex.FIELD;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.apache.lucene.store.ReadAdvice.RANDOM;
import static org.apache.lucene.store.ReadAdvice.SEQUENTIAL;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeTrue;

import io.github.lucenecatapult.util.LuceneCompat;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.codecs.perfield.PerFieldKnnVectorsFormat;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.IndexFileNames;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FilterDirectory;
import org.apache.lucene.store.FilterIndexInput;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.store.ReadAdvice;
import org.apache.lucene.util.IORunnable;
import org.apache.lucene.util.Version;
import org.junit.After;
import org.junit.Before;
import org.junit.Test;

/** What the operating system is told about how each file is read, which matters once it is cold. */
public class ReadAdviceTest {
  private static final int SIZE = 600;

  private final Topics topics = new Topics(51);

  /** The context in which a file of each extension was last opened. */
  private final Map<String, IOContext> contexts = new HashMap<>();

  /** The advice in force at each read of a raw vector. */
  private final List<ReadAdvice> reads = new ArrayList<>();

  private final List<Long> prefetched = new ArrayList<>();
  private TestIndex index;

  @Before
  public void createIndex() throws IOException {
    index = new TestIndex(EUCLIDEAN, TestIndex.config(new CatapultCodec()), Watcher::new);
  }

  @After
  public void close() throws IOException {
    index.close();
  }

  @Test
  public void rawVectorsAndGraphsAreOpenedForRandomAccess() throws IOException {
    index.addSegment(topics.take(SIZE));
    assertEquals(RANDOM, advice(contexts.get("vec")));
    assertEquals(RANDOM, advice(contexts.get("cvg")));
  }

  @Test
  public void codesAndGraphsAskToBePreloadedAndRawVectorsDoNot() throws IOException {
    index.addSegment(topics.take(SIZE));
    assertTrue(MMapDirectory.PRELOAD_HINT.test("", contexts.get("cvc")));
    assertTrue(MMapDirectory.PRELOAD_HINT.test("", contexts.get("cvg")));
    assertTrue(MMapDirectory.PRELOAD_HINT.negate().test("", contexts.get("vec")));
  }

  @Test
  public void aMergeReadsFloatsSequentiallyAndSearchesGoOnAtRandom() throws IOException {
    index.addSegment(topics.take(SIZE));
    KnnVectorsReader merging = vectorReader().getMergeInstance();
    assertReads(SEQUENTIAL, () -> merging.getFloatVectorValues(FIELD).vectorValue(1));
    merging.finishMerge();
    assertReads(RANDOM, this::search);
  }

  @Test
  public void aMergeReadsBytesSequentiallyAndSearchesGoOnAtRandom() throws IOException {
    index.setEncoding(VectorEncoding.BYTE);
    index.addSegment(new float[] {1, 2, 3}, new float[] {4, 5, 6});
    KnnVectorsReader merging = vectorReader().getMergeInstance();
    assertReads(SEQUENTIAL, () -> merging.getByteVectorValues(FIELD).vectorValue(1));
    merging.finishMerge();
    assertReads(RANDOM, () -> vectorReader().getByteVectorValues(FIELD).vectorValue(1));
  }

  @Test
  public void aBuildEncodesFromSequentialReads() throws IOException {
    index.addSegment(topics.take(SIZE));
    assertTrue(Collections.frequency(reads, SEQUENTIAL) >= SIZE);
  }

  @Test
  public void aCallerThatAsksForSequentialReadsGetsThem() throws IOException {
    assumeTrue("a caller can ask from Lucene 10.6", Version.LATEST.minor >= 6);
    index.addSegment(topics.take(SIZE));
    KnnVectorsReader ours =
        ((PerFieldKnnVectorsFormat.FieldsReader) vectorReader()).getFieldReader(FIELD);
    assertReads(SEQUENTIAL, () -> LuceneCompat.sequentialFloats(ours, FIELD).vectorValue(1));
    assertReads(RANDOM, this::search);
  }

  @Test
  public void prefetchingAsksForEachVectorOnEveryLucene() throws IOException {
    index.addSegment(topics.take(SIZE));
    prefetched.clear();
    LuceneCompat.prefetch(index.leaf().getFloatVectorValues(FIELD), new int[] {7, 300, 9}, 2);
    long bytes = (long) Topics.DIMENSION * Float.BYTES;
    assertEquals(List.of(7 * bytes, 300 * bytes), prefetched);
  }

  private KnnVectorsReader vectorReader() {
    return ((CodecReader) index.leaf()).getVectorReader();
  }

  private void search() throws IOException {
    index.searcher().search(index.query(topics.next(), 10, null, TestIndex.OFF), 10);
  }

  private void assertReads(ReadAdvice expected, IORunnable action) throws IOException {
    reads.clear();
    action.run();
    assertEquals(Set.of(expected), Set.copyOf(reads));
  }

  private static ReadAdvice advice(IOContext context) {
    return MMapDirectory.ADVISE_BY_CONTEXT.apply("", context).orElseThrow();
  }

  private final class Watcher extends FilterDirectory {
    Watcher(Directory in) {
      super(in);
      ((MMapDirectory) in).setReadAdvice(MMapDirectory.ADVISE_BY_CONTEXT);
    }

    @Override
    public IndexInput openInput(String name, IOContext context) throws IOException {
      contexts.put(IndexFileNames.getExtension(name), context);
      IndexInput input = in.openInput(name, context);
      return name.endsWith(".vec")
          ? new RawInput(input, new AtomicReference<>(advice(context)))
          : input;
    }
  }

  /** Slices and clones share their file's advice, as they share its mapping. */
  private final class RawInput extends FilterIndexInput {
    private final AtomicReference<ReadAdvice> advice;

    RawInput(IndexInput in, AtomicReference<ReadAdvice> advice) {
      super(in.toString(), in);
      this.advice = advice;
    }

    @Override
    public void updateIOContext(IOContext context) {
      advice.set(advice(context));
    }

    /** Overrides a method of Lucene 10.6, which opens the file again if this is false. */
    @SuppressWarnings({"UnusedMethod", "EffectivelyPrivate"})
    public boolean isEfficientFor(IOContext context) {
      return advice(context) == advice.get();
    }

    @Override
    public void prefetch(long offset, long length) {
      prefetched.add(offset);
    }

    @Override
    public void readFloats(float[] into, int offset, int length) throws IOException {
      reads.add(advice.get());
      in.readFloats(into, offset, length);
    }

    @Override
    public void readBytes(byte[] into, int offset, int length) throws IOException {
      reads.add(advice.get());
      in.readBytes(into, offset, length);
    }

    @Override
    public IndexInput slice(String description, long offset, long length) throws IOException {
      return new RawInput(in.slice(description, offset, length), advice);
    }

    @Override
    public IndexInput clone() {
      return new RawInput(in.clone(), advice);
    }
  }
}
