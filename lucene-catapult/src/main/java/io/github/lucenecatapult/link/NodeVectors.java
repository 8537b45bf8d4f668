package io.github.lucenecatapult.link;

import io.github.lucenecatapult.quantize.Vectors;
import io.github.lucenecatapult.view.View;
import java.io.IOException;
import org.apache.lucene.util.VectorUtil;
import org.jspecify.annotations.Nullable;

/** The raw vectors of a view's nodes, as codes of different segments cannot be compared. */
public final class NodeVectors {
  private final View view;
  private final @Nullable Vectors[] vectors;

  public NodeVectors(View view) {
    this.view = view;
    this.vectors = new Vectors[view.count()];
  }

  public void read(int node, float[] out) throws IOException {
    int segment = view.segmentOf(node);
    Vectors raw = vectors[segment];
    if (raw == null) {
      raw = new Vectors(view.segment(segment).exact().original().copy(), view.metric());
      vectors[segment] = raw;
    }
    raw.read(node - view.base(segment), out);
  }

  public float distance(float[] a, float[] b) {
    return view.metric().isInnerProduct()
        ? -VectorUtil.dotProduct(a, b)
        : VectorUtil.squareDistance(a, b);
  }
}
