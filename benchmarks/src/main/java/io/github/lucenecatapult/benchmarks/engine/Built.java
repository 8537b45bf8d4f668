package io.github.lucenecatapult.benchmarks.engine;

import io.github.lucenecatapult.benchmarks.support.Cache;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.lucene.util.IOConsumer;

/** An index in the cache, with what it cost when it was built. */
public record Built(Path folder, BuildCost cost) {
  static Built cached(Cache cache, String name, IOConsumer<Path> builder) throws IOException {
    Path entry =
        cache.entry(
            "indexes/" + name,
            draft -> {
              Path folder = Files.createDirectories(draft.resolve("index"));
              BuildCost cost = BuildCost.of(folder, () -> builder.accept(folder));
              Cache.write(draft.resolve("cost.json"), cost);
            });
    return new Built(
        entry.resolve("index"), Cache.read(entry.resolve("cost.json"), BuildCost.class));
  }

  /** The entry's name in the cache, which says what it was built from. */
  String id() {
    return String.valueOf(folder.getName(folder.getNameCount() - 2));
  }
}
