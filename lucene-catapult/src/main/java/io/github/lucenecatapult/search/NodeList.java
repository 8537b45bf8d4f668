package io.github.lucenecatapult.search;

import io.github.lucenecatapult.graph.Beam;
import io.github.lucenecatapult.graph.Graph;
import java.io.IOException;
import org.apache.lucene.util.ArrayUtil;

/** A growing list of nodes. */
final class NodeList {
  int[] nodes = new int[128];
  int size;

  void add(int node) {
    if (size == nodes.length) {
      nodes = ArrayUtil.grow(nodes);
    }
    nodes[size++] = node;
  }

  void setTo(Beam beam) {
    size = 0;
    for (int i = 0; i < beam.size(); i++) {
      add(beam.node(i));
    }
  }

  /** Takes those nodes of a beam that are in a graph. */
  void setTo(Beam beam, Graph graph) throws IOException {
    size = 0;
    for (int i = 0; i < beam.size(); i++) {
      if (graph.contains(beam.node(i))) {
        add(beam.node(i));
      }
    }
  }

  long bytes() {
    return (long) nodes.length * Integer.BYTES;
  }
}
