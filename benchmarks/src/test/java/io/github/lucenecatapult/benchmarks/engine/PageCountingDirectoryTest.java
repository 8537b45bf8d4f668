package io.github.lucenecatapult.benchmarks.engine;

import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.util.Map;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.junit.Test;

public class PageCountingDirectoryTest {
  @Test
  public void countsEachPageOnceThroughSlicesAndClones() throws IOException {
    try (PageCountingDirectory directory = new PageCountingDirectory(new ByteBuffersDirectory())) {
      try (IndexOutput out = directory.createOutput("a.vec", IOContext.DEFAULT)) {
        out.writeBytes(new byte[20_000], 20_000);
      }
      try (IndexInput in = directory.openInput("a.vec", IOContext.DEFAULT)) {
        in.slice("across the first two pages", 4090, 100).clone().readFloats(new float[4], 0, 4);
        in.readByte();
        in.randomAccessSlice(16_000, 1000).readInt(500);
        assertEquals(Map.of("vec", 3), directory.takeCounts());
        assertEquals(Map.of(), directory.takeCounts());
      }
    }
  }
}
