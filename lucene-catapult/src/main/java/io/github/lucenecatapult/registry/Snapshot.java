package io.github.lucenecatapult.registry;

import io.github.lucenecatapult.util.Headers;
import java.io.EOFException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.DataInput;
import org.apache.lucene.store.DataOutput;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.store.NIOFSDirectory;
import org.apache.lucene.store.OutputStreamIndexOutput;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * The registry in a file: a Lucene codec header; the number of tables that belong to segments, and
 * each after its segment's id, its field name and its kind; the number of indexes, and each as an
 * {@link IndexSnapshot} followed by its own tables; and a footer with a checksum.
 */
public final class Snapshot {
  /** More than any entry holds, and little enough to allocate on a file's word. */
  public static final int MAX_ORDINALS = 1 << 13;

  private static final String CODEC = "CatapultRegistry";
  private static final int VERSION_START = 1;

  /** Adds the indexes, the tables of edges and of recall models, and a clock to each entry. */
  static final int VERSION_INDEXES = 2;

  private static final int VERSION_CURRENT = VERSION_INDEXES;
  private static final List<Registry.Kind> KINDS = List.of(Registry.Kind.values());
  private static final int MAX_NAME_BYTES = 1 << 20;
  private static final int BUFFER_BYTES = 1 << 16;

  private Snapshot() {}

  /**
   * Saves what is known of these segments and their indexes. The file is replaced in one step, so
   * that a crash leaves the old snapshot or the new one.
   */
  public static void save(Registry registry, Predicate<String> segments, Path file)
      throws IOException {
    Path folder = folderOf(file);
    Path temporary = Files.createTempFile(folder, file.getFileName() + ".", ".tmp");
    try {
      String name = temporary.toString();
      try (IndexOutput out =
          new OutputStreamIndexOutput(name, name, Files.newOutputStream(temporary), BUFFER_BYTES)) {
        write(registry, segments, out);
      }
      IOUtils.fsync(temporary, false);
      Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
      IOUtils.fsync(folder, true);
    } finally {
      IOUtils.deleteFilesIgnoringExceptions(temporary);
    }
  }

  private static void write(Registry registry, Predicate<String> segments, IndexOutput out)
      throws IOException {
    CodecUtil.writeHeader(out, CODEC, VERSION_CURRENT);
    writeTables(registry, owner -> !Indexes.isIndex(owner) && segments.test(owner), out);
    List<IndexMemory> indexes =
        registry.indexes().all().stream()
            .filter(
                index -> index.current().members().stream().map(Member::segment).anyMatch(segments))
            .toList();
    out.writeVInt(indexes.size());
    for (IndexMemory index : indexes) {
      IndexSnapshot.write(index, out);
      writeTables(registry, index.catapults().owner()::equals, out);
    }
    CodecUtil.writeFooter(out);
  }

  private static void writeTables(Registry registry, Predicate<String> owners, DataOutput out)
      throws IOException {
    Map<Registry.Key, Table> tables = registry.tables();
    tables.keySet().removeIf(key -> !owners.test(key.owner()));
    out.writeVInt(tables.size());
    for (Map.Entry<Registry.Key, Table> table : tables.entrySet()) {
      out.writeString(table.getKey().owner());
      out.writeString(table.getKey().field());
      out.writeVInt(KINDS.indexOf(table.getKey().kind()));
      table.getValue().write(out);
    }
  }

  /** Adds the entries of the open segments, and counts them. A damaged file changes nothing. */
  public static int load(Registry registry, Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new NoSuchFileException(file.toString(), null, "no registry snapshot is there");
    }
    try (Directory folder = new NIOFSDirectory(folderOf(file));
        IndexInput in = folder.openInput(file.getFileName().toString(), IOContext.DEFAULT)) {
      CodecUtil.checksumEntireFile(in);
      // The first pass stores nothing, so that even a well-checksummed fault is all or nothing.
      read(new Registry(), in);
      return read(registry, in);
    } catch (EOFException e) {
      throw new CorruptIndexException("the registry snapshot ends early", file.toString(), e);
    }
  }

  private static int read(Registry registry, IndexInput in) throws IOException {
    Headers.checkNameLength(in, CODEC);
    int version = CodecUtil.checkHeader(in, CODEC, VERSION_START, VERSION_CURRENT);
    int entries =
        readTables(
            in,
            version,
            (segment, field) ->
                registry.isOpen(segment) ? new FieldMemory(registry, segment, field) : null);
    int indexes = version < VERSION_INDEXES ? 0 : readCount(in, Integer.MAX_VALUE);
    for (; indexes > 0; indexes--) {
      IndexMemory index = IndexSnapshot.read(registry, in);
      entries +=
          readTables(in, version, (owner, field) -> index == null ? null : index.catapults());
    }
    for (IndexMemory index : registry.indexes().all()) {
      index.inheritFromSegments();
    }
    if (in.getFilePointer() != in.length() - CodecUtil.footerLength()) {
      throw new CorruptIndexException("the tables do not end at the footer", in);
    }
    return entries;
  }

  private static int readTables(
      IndexInput in, int version, BiFunction<String, String, @Nullable FieldMemory> memoryOf)
      throws IOException {
    int entries = 0;
    for (int tables = readCount(in, Integer.MAX_VALUE); tables > 0; tables--) {
      FieldMemory memory = memoryOf.apply(readName(in), readName(in));
      switch (KINDS.get(readCount(in, KINDS.size() - 1))) {
        case NEIGHBORHOODS -> entries += NeighborhoodTable.read(in, version, memory);
        case BEST_HITS -> entries += BestHitTable.read(in, memory);
        case RECALL_MODELS -> RecallTable.read(in, memory);
        case EDGES -> EdgeTable.read(in, memory);
      }
    }
    return entries;
  }

  private static Path folderOf(Path file) throws IOException {
    Path folder = file.toAbsolutePath().getParent();
    if (folder == null || !Files.isDirectory(folder)) {
      throw new NoSuchFileException(file.toString(), null, "its folder does not exist");
    }
    return folder;
  }

  static String readName(DataInput in) throws IOException {
    byte[] utf8 = new byte[readCount(in, MAX_NAME_BYTES)];
    in.readBytes(utf8, 0, utf8.length);
    return new String(utf8, StandardCharsets.UTF_8);
  }

  static int readCount(DataInput in, int max) throws IOException {
    int count = in.readVInt();
    if (count < 0 || count > max) {
      throw new CorruptIndexException("a count of " + count + " is outside 0 to " + max, in);
    }
    return count;
  }

  static void writeOrdinals(DataOutput out, int[] ordinals) throws IOException {
    out.writeVInt(ordinals.length);
    for (int ordinal : ordinals) {
      out.writeVInt(ordinal);
    }
  }

  static int[] readOrdinals(DataInput in) throws IOException {
    int[] ordinals = new int[readCount(in, MAX_ORDINALS)];
    for (int i = 0; i < ordinals.length; i++) {
      ordinals[i] = readCount(in, Integer.MAX_VALUE);
    }
    return ordinals;
  }
}
