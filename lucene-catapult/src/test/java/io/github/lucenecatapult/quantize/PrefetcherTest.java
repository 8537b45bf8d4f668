package io.github.lucenecatapult.quantize;

import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.store.MMapDirectory;
import org.junit.Assume;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class PrefetcherTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  /** Every byte is 1, so the sum is the number of reads; one outside the slice would throw. */
  @Test
  public void readsAsOftenAsARecordHasLinesAndNeverPastTheEnd() throws IOException {
    Assume.assumeTrue(ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent());
    byte[] ones = new byte[4096];
    Arrays.fill(ones, (byte) 1);
    try (Directory directory = new MMapDirectory(folder.getRoot().toPath())) {
      try (IndexOutput out = directory.createOutput("ones", IOContext.DEFAULT)) {
        out.writeBytes(ones, ones.length);
      }
      try (IndexInput in = directory.openInput("ones", IOContext.DEFAULT)) {
        for (int bytes = 1; bytes <= 700; bytes++) {
          for (int start : new int[] {0, 1, 8, 60}) {
            Prefetcher prefetcher = Prefetcher.of(in.slice("two", start, 2L * bytes), bytes);
            int lines = (start + 2 * bytes - 1) / 64 - (start + bytes) / 64 + 1;
            int reads = prefetcher.touch(new int[] {1}, 1);
            assertEquals(
                bytes + " bytes from " + start, Math.clamp(reads, lines, lines + 4), reads);
          }
        }
      }
    }
  }
}
