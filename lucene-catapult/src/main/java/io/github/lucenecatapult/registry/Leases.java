package io.github.lucenecatapult.registry;

import java.io.IOException;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.lucene.index.IndexFileNames;
import org.apache.lucene.store.AlreadyClosedException;
import org.apache.lucene.store.Directory;
import org.jspecify.annotations.Nullable;

/**
 * Which segments are open, and which were until lately. Those <em>linger</em>, because the next
 * reader may open them again, or a segment that was merged from them.
 *
 * <p>It is changed only under the registry's lock. {@link #isOpen} needs none.
 */
final class Leases {
  private static final Duration LINGER = Duration.ofMinutes(5);

  /** A segment's id and its node in a map. */
  static final long SEGMENT_BYTES = 112;

  private record Closed(long nanoTime, WeakReference<Directory> directory) {}

  private final Map<String, Integer> readers = new ConcurrentHashMap<>();
  private final Map<String, Closed> lingering = new LinkedHashMap<>();

  boolean isOpen(String segment) {
    return readers.containsKey(segment);
  }

  boolean anyOpen() {
    return !readers.isEmpty();
  }

  boolean knows(String segment) {
    return isOpen(segment) || lingering.containsKey(segment);
  }

  void open(String segment) {
    readers.merge(segment, 1, Integer::sum);
    lingering.remove(segment);
  }

  /** Tells whether that was the segment's last reader, in which case it now lingers. */
  boolean close(String segment, Directory directory) {
    if (readers.computeIfPresent(segment, (id, count) -> count == 1 ? null : count - 1) != null) {
      return false;
    }
    lingering.put(segment, new Closed(System.nanoTime(), new WeakReference<>(directory)));
    return true;
  }

  /** Tells whether the segment was lingering. */
  boolean forget(String segment) {
    return lingering.remove(segment) != null;
  }

  /** Oldest first. */
  List<String> lingering() {
    return List.copyOf(lingering.keySet());
  }

  /** The segments that have lingered for long enough. */
  List<String> overdue() {
    long now = System.nanoTime();
    return lingering.entrySet().stream()
        .takeWhile(each -> now - each.getValue().nanoTime > LINGER.toNanos())
        .map(Map.Entry::getKey)
        .toList();
  }

  /** The segments whose whole index has been closed. */
  List<String> abandoned() {
    return lingering.keySet().stream().filter(this::isAbandoned).toList();
  }

  boolean isAbandoned(String segment) {
    Closed closed = lingering.get(segment);
    return closed != null && isClosed(closed.directory.get());
  }

  /** A directory tells that only by refusing to work. */
  private static boolean isClosed(@Nullable Directory directory) {
    try {
      if (directory != null) {
        directory.fileLength(IndexFileNames.SEGMENTS);
      }
      return directory == null;
    } catch (AlreadyClosedException e) {
      return true;
    } catch (IOException | RuntimeException e) {
      return false;
    }
  }
}
