package io.github.lucenecatapult.codec;

import io.github.lucenecatapult.search.Target;
import java.io.IOException;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.TopKnnCollector;

/**
 * A search with no visits, to find out whether a reader's wrappers pass a search on as it is. Only
 * then may they be bypassed. One that hides the field, or changes the vector, the documents or the
 * collector, has to see the real search.
 */
public final class Handshake extends TopKnnCollector {
  private final Target target;
  private final AcceptDocs accepted;
  private boolean arrivedUnchanged;

  private Handshake(Target target, AcceptDocs accepted) {
    super(1, 0);
    this.target = target;
    this.accepted = accepted;
  }

  /** Whether a search of the reader gets to this format's reader unchanged. */
  public static boolean passes(LeafReader reader, String field, Target target) throws IOException {
    Handshake handshake = new Handshake(target, AcceptDocs.fromLiveDocs(null, reader.maxDoc()));
    switch (target) {
      case Target.Floats floats ->
          reader.searchNearestVectors(field, floats.vector(), handshake, handshake.accepted);
      case Target.Bytes bytes ->
          reader.searchNearestVectors(field, bytes.vector(), handshake, handshake.accepted);
    }
    return handshake.arrivedUnchanged;
  }

  void arrive(Target target, AcceptDocs accepted) {
    arrivedUnchanged = this.target.equals(target) && this.accepted == accepted;
  }
}
