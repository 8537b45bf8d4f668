package io.github.lucenecatapult.opensearch.action;

import java.io.IOException;
import org.opensearch.action.support.nodes.BaseNodesRequest;
import org.opensearch.core.common.io.stream.StreamInput;
import org.opensearch.transport.TransportRequest;

/** A request to all nodes. The action's name says what to do, so it carries nothing. */
final class RegistryRequest extends BaseNodesRequest<RegistryRequest> {
  RegistryRequest() {
    super(new String[0]);
  }

  RegistryRequest(StreamInput in) throws IOException {
    super(in);
  }

  /** The part that goes to one node. */
  static final class ToNode extends TransportRequest {
    ToNode() {}

    ToNode(StreamInput in) throws IOException {
      super(in);
    }
  }
}
