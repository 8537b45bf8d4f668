package io.github.lucenecatapult.opensearch.action;

import java.util.List;
import org.opensearch.action.ActionType;
import org.opensearch.rest.BaseRestHandler;
import org.opensearch.rest.RestRequest;
import org.opensearch.rest.action.RestActions;
import org.opensearch.transport.client.node.NodeClient;

/** A route under {@code _plugins/catapult} that runs one action on all nodes. */
public final class RestRegistryAction extends BaseRestHandler {
  private final RestRequest.Method method;
  private final String name;
  private final ActionType<RegistryResponse> action;

  private RestRegistryAction(
      RestRequest.Method method, String name, ActionType<RegistryResponse> action) {
    this.method = method;
    this.name = name;
    this.action = action;
  }

  public static RestRegistryAction stats() {
    return new RestRegistryAction(RestRequest.Method.GET, "stats", TransportRegistryAction.STATS);
  }

  public static RestRegistryAction clear() {
    return new RestRegistryAction(RestRequest.Method.POST, "clear", TransportRegistryAction.CLEAR);
  }

  @Override
  public String getName() {
    return "catapult_" + name + "_action";
  }

  @Override
  public List<Route> routes() {
    return List.of(new Route(method, "/_plugins/catapult/" + name));
  }

  @Override
  protected RestChannelConsumer prepareRequest(RestRequest request, NodeClient client) {
    return channel ->
        client.execute(
            action, new RegistryRequest(), new RestActions.NodesResponseRestListener<>(channel));
  }
}
