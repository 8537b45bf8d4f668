package io.github.lucenecatapult.benchmarks.support;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.lucene.util.IOConsumer;
import org.apache.lucene.util.IOSupplier;
import org.apache.lucene.util.IOUtils;

/**
 * Embeddings, exact answers and indexes, named by a hash of what they were made from. An entry
 * appears by a rename, so an interrupted run leaves no half of one. The folder can be deleted at
 * any time between runs.
 */
public record Cache(Path root) {
  private static final Gson GSON = new GsonBuilder().serializeSpecialFloatingPointValues().create();

  /** The folder in {@code CATAPULT_CACHE}, or else {@code ~/.cache/lucene-catapult}. */
  public static Cache standard() {
    String chosen = System.getenv("CATAPULT_CACHE");
    return new Cache(
        chosen == null || chosen.isBlank()
            ? Path.of(System.getProperty("user.home"), ".cache", "lucene-catapult")
            : Path.of(chosen));
  }

  /** The file or folder of this name, which {@code maker} writes first if it is missing. */
  public Path entry(String name, IOConsumer<Path> maker) throws IOException {
    Path entry = root.resolve(name);
    if (Files.notExists(entry)) {
      Files.createDirectories(entry.getParent());
      Path draft = scratch();
      try {
        maker.accept(draft);
        if (Files.notExists(entry)) { // Another run may have made it meanwhile.
          Files.move(draft, entry, StandardCopyOption.ATOMIC_MOVE);
        }
      } finally {
        IOUtils.rm(Files.exists(draft) ? new Path[] {draft} : new Path[0]);
      }
    }
    return entry;
  }

  /** A value that is computed once and kept as JSON. */
  public <T> T value(String name, Class<T> type, IOSupplier<T> maker) throws IOException {
    return read(entry(name + ".json", draft -> write(draft, maker.get())), type);
  }

  public static <T> T read(Path json, Class<T> type) throws IOException {
    return GSON.fromJson(Files.readString(json), type);
  }

  public static void write(Path json, Object value) throws IOException {
    Files.writeString(json, GSON.toJson(value));
  }

  /** An unused path on the cache's disk, for the caller to create and delete. */
  public Path scratch() throws IOException {
    return Files.createDirectories(root.resolve("scratch")).resolve(UUID.randomUUID().toString());
  }

  public static String hash(List<?> parts) {
    MessageDigest digest = DigestUtils.getSha256Digest();
    parts.forEach(part -> digest.update((part + "\n").getBytes(StandardCharsets.UTF_8)));
    return shortHex(digest);
  }

  public static String hash(float[][] vectors) {
    MessageDigest digest = DigestUtils.getSha256Digest();
    for (float[] vector : vectors) {
      ByteBuffer row = ByteBuffer.allocate(Integer.BYTES + vector.length * Float.BYTES);
      row.putInt(vector.length).asFloatBuffer().put(vector);
      digest.update(row.array());
    }
    return shortHex(digest);
  }

  private static String shortHex(MessageDigest digest) {
    return HexFormat.of().formatHex(digest.digest(), 0, 8);
  }
}
