package io.github.lucenecatapult.opensearch;

import static org.junit.Assert.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;

/**
 * Sends the benchmark's searches with the JDK's client. With OpenSearch's, a request's body was
 * seen to wait for the delayed acknowledgement of its headers, which takes up to 40 ms.
 */
final class TimedClient implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final int port;

  TimedClient(int port) {
    this.port = port;
  }

  /** As {@link Rest#search(String, int, String)}. */
  List<JsonNode> search(String index, int size, String query)
      throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/" + index + "/_search"))
            .header("Content-Type", "application/json")
            .POST(
                HttpRequest.BodyPublishers.ofString(
                    Rest.searchBody(size, query).replace('\'', '"')))
            .build();
    HttpResponse<String> response = client.send(request, HttpResponse.BodyHandlers.ofString());
    assertEquals(response.body(), 200, response.statusCode());
    return Rest.hits(JSON.readTree(response.body()));
  }

  @Override
  public void close() {
    client.close();
  }
}
