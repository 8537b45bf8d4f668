package io.github.lucenecatapult.registry;

import java.util.List;

/** One field of one open segment, as far as the registry needs to know it. */
public interface Segment {
  /** What has been learned by searching this segment alone. It also names the segment. */
  FieldMemory memory();

  /** The number of vectors. */
  int size();

  /** Whether its vectors have edges to each other. */
  boolean hasGraph();

  /** The rotated mean of the vectors, from which queries' signatures are taken. */
  float[] centre();

  /** The segments that this one was merged from. */
  List<Ancestor> ancestors();
}
