package io.github.lucenecatapult.quantize;

import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.util.BitUtil;
import org.junit.Before;
import org.junit.Test;

public class RecordBufferTest {
  private static final int RECORD_BYTES = new CodeLayout(384, 4).recordBytes();
  private static final int SIZE = 3000;

  private IndexInput records;
  private RecordBuffer buffer;

  @Before
  public void storeRecordsThatEndInTheirOrdinal() throws IOException {
    List<byte[]> all = IntStream.range(0, SIZE).mapToObj(i -> new byte[RECORD_BYTES]).toList();
    for (int i = 0; i < SIZE; i++) {
      BitUtil.VH_LE_LONG.set(all.get(i), RECORD_BYTES - Long.BYTES, (long) i);
    }
    records = Samples.store(new ByteBuffersDirectory(), all);
    buffer = new RecordBuffer(records, RECORD_BYTES);
  }

  @Test
  public void aKeptRecordIsNotReadAgainAfterABatch() throws IOException {
    buffer.keep(7);
    for (int slot = 0; slot < RecordBuffer.BATCH; slot++) {
      buffer.read(100 + slot, slot);
    }
    long position = records.getFilePointer();
    assertEquals(7, buffer.factors(buffer.keep(7)));
    assertEquals(position, records.getFilePointer());
  }

  @Test
  public void recordsThatShareASlotAreNotConfused() throws IOException {
    for (int i = 0; i < 2 * SIZE; i++) {
      assertEquals(i % SIZE, buffer.factors(buffer.keep(i % SIZE)));
    }
  }
}
