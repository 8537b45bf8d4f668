package io.github.lucenecatapult.opensearch;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.codecs.perfield.PerFieldKnnVectorsFormat;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;

/** Looks at what the nodes wrote to disk. */
final class Segments {
  static final String CATAPULT_FORMAT = "CatapultVectors1";

  private Segments() {}

  /** Flushes, and names the field's vector format in each segment of each copy of each shard. */
  static List<String> formats(LocalCluster cluster, Rest rest, String index, String field)
      throws IOException {
    rest.post(index + "/_flush?force=true");
    String uuid = rest.get(index + "/_settings").findValue("uuid").asText();
    List<String> formats = new ArrayList<>();
    for (JsonNode copy : rest.get("_cat/shards/" + index + "?format=json")) {
      Path shard = cluster.shardDir(copy.get("node").asText(), uuid, copy.get("shard").asText());
      try (Directory directory = FSDirectory.open(shard.resolve("index"));
          DirectoryReader reader = DirectoryReader.open(directory)) {
        for (LeafReaderContext leaf : reader.leaves()) {
          FieldInfo info = leaf.reader().getFieldInfos().fieldInfo(field);
          if (info != null) {
            formats.add(info.getAttribute(PerFieldKnnVectorsFormat.PER_FIELD_FORMAT_KEY));
          }
        }
      }
    }
    return formats;
  }
}
