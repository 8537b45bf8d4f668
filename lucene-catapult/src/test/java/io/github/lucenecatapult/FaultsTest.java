package io.github.lucenecatapult;

import static io.github.lucenecatapult.TestIndex.FIELD;

import io.github.lucenecatapult.codec.CatapultVectorsWriter;
import io.github.lucenecatapult.codec.StoredGraphs;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.tests.store.MockDirectoryWrapper;
import org.apache.lucene.tests.util.LuceneTestCase;
import org.apache.lucene.tests.util.TestUtil;
import org.apache.lucene.util.IORunnable;

/** Whatever stops the writer, every committed document is there afterwards. */
@LuceneTestCase.SuppressSysoutChecks(bugUrl = "The library logs which kernels it uses.")
public class FaultsTest extends LuceneTestCase {
  private static void assertIntact(Directory directory, int committed) throws IOException {
    TestUtil.checkIndex(directory);
    try (DirectoryReader reader = DirectoryReader.open(directory)) {
      assertTrue(reader.numDocs() >= committed);
      BitSet seen = new BitSet();
      for (LeafReaderContext leaf : reader.leaves()) {
        FloatVectorValues vectors = leaf.reader().getFloatVectorValues(FIELD);
        NumericDocValues ids = leaf.reader().getNumericDocValues("id");
        for (int doc = 0; doc < leaf.reader().maxDoc(); doc++) {
          assertTrue(ids.advanceExact(doc));
          assertArrayEquals(
              TestBits.stored(Indexer.vector((int) ids.longValue())), vectors.vectorValue(doc), 0);
          seen.set((int) ids.longValue());
        }
      }
      assertEquals(reader.numDocs(), seen.nextClearBit(0));
      StoredGraphs.assertReachable(reader);
    }
  }

  private interface Fault {
    void arm(MockDirectoryWrapper directory) throws IOException;
  }

  private static void assertSurvives(Fault fault) throws IOException {
    long idle = CatapultRegistry.shared().ramBytesUsed();
    AtomicInteger committed = new AtomicInteger();
    try (MockDirectoryWrapper directory =
        new MockDirectoryWrapper(random(), new ByteBuffersDirectory())) {
      directory.setThrottling(MockDirectoryWrapper.Throttling.NEVER);
      directory.setUseSlowOpenClosers(false);
      Indexer.index(directory, false, 1, committed::set);
      for (int round = 0; round < 6; round++) {
        boolean compound = round % 3 == 0;
        fault.arm(directory);
        Exception stop =
            expectThrows(
                Exception.class, () -> Indexer.index(directory, compound, 1000, committed::set));
        Throwable cause = stop;
        while (!(cause instanceof IOException) && cause.getCause() != null) {
          cause = cause.getCause();
        }
        if (!(cause instanceof IOException)) {
          throw new AssertionError("not the fault that was injected", stop);
        }
        assertEquals("open files", 0, directory.getFileHandleCount());
        directory.setMaxSizeInBytes(0);
        directory.setRandomIOExceptionRate(0);
        directory.setRandomIOExceptionRateOnOpen(0);
        directory.clearCrash();
        assertIntact(directory, committed.get());
        // A new writer clears away what the last one left.
        Indexer.index(directory, false, 0, committed::set);
      }
    }
    assertEquals(idle, CatapultRegistry.shared().ramBytesUsed());
  }

  public void testCommitsSurviveAFullDisk() throws IOException {
    assertSurvives(
        directory ->
            directory.setMaxSizeInBytes(directory.sizeInBytes() + 1 + random().nextInt(60_000)));
  }

  public void testCommitsSurviveRandomIoErrors() throws IOException {
    assertSurvives(
        directory -> {
          directory.setRandomIOExceptionRate(0.005);
          directory.setRandomIOExceptionRateOnOpen(0.01);
        });
  }

  public void testCommitsSurviveIoErrorsInsideABuild() throws IOException {
    assertSurvives(
        directory ->
            directory.failOn(
                new InsideABuild(
                    () -> {
                      throw new MockDirectoryWrapper.FakeIOException();
                    })));
  }

  public void testCommitsSurviveCrashesInsideABuild() throws IOException {
    assertSurvives(
        directory ->
            directory.failOn(
                new InsideABuild(
                    () -> {
                      directory.crash();
                      throw new MockDirectoryWrapper.FakeIOException();
                    })));
  }

  /** Strikes once, at a random operation on the directory while codes or graphs are written. */
  private static final class InsideABuild extends MockDirectoryWrapper.Failure {
    private final IORunnable strike;
    private int left = (int) Math.pow(2000, random().nextDouble());

    InsideABuild(IORunnable strike) {
      this.strike = strike;
    }

    @Override
    public void eval(MockDirectoryWrapper directory) throws IOException {
      if (left > 0 && callStackContains(CatapultVectorsWriter.class, "finish") && --left == 0) {
        strike.run();
      }
    }
  }

  public void testCommitsSurviveAKilledIndexingProcess() throws Exception {
    Path path = createTempDir();
    for (int round = 0; round < 2; round++) {
      Process process =
          ChildJvm.start(
              List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"),
              Indexer.class,
              path.toString());
      int committed = 0;
      StringBuilder output = new StringBuilder();
      try (BufferedReader lines = process.inputReader(StandardCharsets.UTF_8)) {
        for (int wanted = 1 + random().nextInt(4); wanted > 0; ) {
          String line = lines.readLine();
          assertNotNull(output.toString(), line);
          output.append(line).append('\n');
          if (line.startsWith(Indexer.COMMITTED)) {
            committed = Integer.parseInt(line.substring(Indexer.COMMITTED.length()));
            wanted--;
          }
        }
        Thread.sleep(random().nextInt(150));
        assertTrue(process.isAlive());
      } finally {
        process.destroyForcibly().waitFor();
      }
      try (Directory directory = new MMapDirectory(path)) {
        assertIntact(directory, committed);
      }
    }
  }
}
