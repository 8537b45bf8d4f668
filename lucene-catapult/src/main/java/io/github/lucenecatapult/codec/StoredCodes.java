package io.github.lucenecatapult.codec;

import io.github.lucenecatapult.graph.Workers;
import io.github.lucenecatapult.quantize.CodeLayout;
import io.github.lucenecatapult.quantize.Codes;
import io.github.lucenecatapult.quantize.Prefetcher;
import io.github.lucenecatapult.quantize.Quantizer;
import io.github.lucenecatapult.quantize.Rotation;
import io.github.lucenecatapult.quantize.Vectors;
import java.io.IOException;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;

/** Where the codes of a field's {@code size} vectors lie in a file. */
record StoredCodes(Quantizer quantizer, int size, long offset) {
  private static final int CACHE_LINE = 64;
  private static final int VECTORS_PER_ABORT_CHECK = 256;

  static StoredCodes write(Quantizer quantizer, Vectors vectors, IndexOutput out, Workers workers)
      throws IOException {
    long offset = out.alignFilePointer(CACHE_LINE);
    float[] vector = new float[vectors.metric().dimension()];
    Rotation rotation = new Rotation(vector.length);
    float[] rotated = new float[quantizer.layout().length()];
    byte[] record = new byte[quantizer.layout().recordBytes()];
    for (int ordinal = 0; ordinal < vectors.size(); ordinal++) {
      if (ordinal % VECTORS_PER_ABORT_CHECK == 0) {
        workers.checkAborted();
      }
      vectors.read(ordinal, vector);
      rotation.rotate(vector, rotated);
      quantizer.encode(rotated, record);
      out.writeBytes(record, record.length);
    }
    if (vectors.size() > 0) {
      out.writeBytes(new byte[Codes.TAIL_BYTES], Codes.TAIL_BYTES);
    }
    return new StoredCodes(quantizer, vectors.size(), offset);
  }

  static long length(CodeLayout layout, int size) {
    return size == 0 ? 0 : (long) size * layout.recordBytes() + Codes.TAIL_BYTES;
  }

  long length() {
    return length(quantizer.layout(), size);
  }

  Codes open(IndexInput file) throws IOException {
    return Codes.open(file.slice("codes", offset, length()), quantizer.layout());
  }

  Prefetcher prefetcher(IndexInput file) throws IOException {
    return Prefetcher.of(file.slice("codes", offset, length()), quantizer.layout().recordBytes());
  }
}
