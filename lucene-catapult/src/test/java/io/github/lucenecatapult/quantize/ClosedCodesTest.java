package io.github.lucenecatapult.quantize;

import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.lucene.store.AlreadyClosedException;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.MMapDirectory;
import org.junit.Assume;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** The SIMD kernels read mapped memory themselves, so Lucene's input does not guard them. */
public class ClosedCodesTest {
  private static final int LENGTH = 384;
  private static final int[] ORDINALS = IntStream.range(0, 64).toArray();

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  /** Enough rounds for the later ones to run compiled code, where a crash would come from. */
  @Test
  public void unmappingUnderTheKernelsGivesAlreadyClosed() throws Exception {
    Assume.assumeTrue(ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent());
    List<byte[]> zeros =
        Collections.nCopies(ORDINALS.length, new byte[new CodeLayout(LENGTH, 4).recordBytes()]);
    try (Directory directory = new MMapDirectory(folder.getRoot().toPath());
        ExecutorService pool = Executors.newCachedThreadPool()) {
      for (int round = 0; round < 200; round++) {
        CountDownLatch scoring = new CountDownLatch(200);
        List<Future<AlreadyClosedException>> threads;
        try (IndexInput records = Samples.store(directory, zeros)) {
          Codes codes = Codes.open(records, new CodeLayout(LENGTH, 4));
          Callable<AlreadyClosedException> score =
              () -> assertThrows(AlreadyClosedException.class, () -> scoreForEver(codes, scoring));
          threads = List.of(pool.submit(score), pool.submit(score));
          assertTrue(scoring.await(60, TimeUnit.SECONDS));
        }
        for (Future<AlreadyClosedException> thread : threads) {
          thread.get();
        }
      }
    }
  }

  private static void scoreForEver(Codes shared, CountDownLatch scoring) throws IOException {
    Codes codes = shared.cursor();
    Probe probe = new Probe(LENGTH);
    float[] scores = new float[ORDINALS.length];
    while (true) {
      scoring.countDown();
      codes.loadCode(0, probe);
      codes.score(probe, ORDINALS, ORDINALS.length, scores);
    }
  }
}
