package io.github.lucenecatapult.codec;

import java.io.IOException;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.MergeState;
import org.apache.lucene.index.SegmentWriteState;

/** The writer on Lucene 10.3 and 10.4. It is the one class that is compiled against 10.3. */
final class Lucene103Writer extends CatapultVectorsWriter {
  Lucene103Writer(SegmentWriteState state, WriteSettings settings) throws IOException {
    super(state, settings);
  }

  @Override
  public void mergeOneField(FieldInfo field, MergeState merge) throws IOException {
    mergeField(field, merge, (raw, stored) -> raw.mergeOneField(stored, merge));
  }
}
