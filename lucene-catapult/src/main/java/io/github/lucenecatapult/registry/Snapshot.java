package io.github.lucenecatapult.registry;

import io.github.lucenecatapult.memory.Index;
import io.github.lucenecatapult.memory.Memory;
import io.github.lucenecatapult.util.Numbers;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.function.Predicate;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.store.NIOFSDirectory;
import org.apache.lucene.store.OutputStreamIndexOutput;
import org.apache.lucene.util.IOUtils;

/**
 * The registry in a file: a Lucene codec header, the memories, and a footer with a checksum. {@code
 * docs/file-format.md} has the layout.
 */
public final class Snapshot {
  private static final String CODEC = "CatapultRegistry";
  private static final int VERSION_START = 1;

  /** Stores memories, whose entries name the segments that they have seen. */
  private static final int VERSION_MEMORIES = 3;

  private static final int BUFFER_BYTES = 1 << 16;

  private Snapshot() {}

  /**
   * Saves what is known of some indexes. The file is replaced in one step, so that a crash leaves
   * the old snapshot or the new one.
   */
  public static void save(Registry registry, Predicate<Index> wanted, Path file)
      throws IOException {
    Path folder = folderOf(file);
    Path temporary = Files.createTempFile(folder, file.getFileName() + ".", ".tmp");
    try {
      String name = temporary.toString();
      try (IndexOutput out =
          new OutputStreamIndexOutput(name, name, Files.newOutputStream(temporary), BUFFER_BYTES)) {
        registry.maintainer().drain();
        MemoryFormat.Writer writer = new MemoryFormat.Writer(out);
        CodecUtil.writeHeader(out, CODEC, VERSION_MEMORIES);
        for (Index index : registry.indexes().all().stream().filter(wanted).toList()) {
          for (Memory memory : index.memories()) {
            registry.maintainer().exclusively(() -> writer.write(index, memory));
          }
        }
        Numbers.writeFlag(out, false);
        CodecUtil.writeFooter(out);
      }
      IOUtils.fsync(temporary, false);
      Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
      IOUtils.fsync(folder, true);
    } finally {
      IOUtils.deleteFilesIgnoringExceptions(temporary);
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
      MemoryFormat reader = new MemoryFormat(in, registry, registry.indexes().all());
      // The first pass stores nothing, so that even a well-checksummed fault is all or nothing.
      read(in, new MemoryFormat(in, registry, List.of()));
      registry.maintainer().exclusively(() -> read(in, reader));
      for (Index index : registry.indexes().all()) {
        for (Memory memory : index.memories()) {
          if (!index.isAlone(memory) && memory.size() == 0) {
            Registry.takeOver(index, memory);
          }
        }
      }
      return reader.entries;
    } catch (EOFException e) {
      throw new CorruptIndexException("the registry snapshot ends early", file.toString(), e);
    }
  }

  private static void read(IndexInput in, MemoryFormat reader) throws IOException {
    Numbers.checkNameLength(in, CODEC);
    int version = CodecUtil.checkHeader(in, CODEC, VERSION_START, VERSION_MEMORIES);
    if (version < VERSION_MEMORIES) {
      new OldFormat(in, version, reader).read();
    } else {
      while (Numbers.readFlag(in)) {
        reader.read();
      }
    }
    if (in.getFilePointer() != in.length() - CodecUtil.footerLength()) {
      throw new CorruptIndexException("the tables do not end at the footer", in);
    }
  }

  private static Path folderOf(Path file) throws IOException {
    Path folder = file.toAbsolutePath().getParent();
    if (folder == null || !Files.isDirectory(folder)) {
      throw new NoSuchFileException(file.toString(), null, "its folder does not exist");
    }
    return folder;
  }
}
