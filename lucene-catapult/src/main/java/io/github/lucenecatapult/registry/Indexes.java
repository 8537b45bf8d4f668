package io.github.lucenecatapult.registry;

import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Finds the {@link IndexMemory} of a reader. Lucene gives an index no lasting name, so it is known
 * by its segments: by one that the memory has met, or one that was merged from such a segment.
 *
 * <p>Changes are made under the registry's lock. A query on a known reader takes none.
 */
final class Indexes {
  private static final String OWNER_PREFIX = "index ";

  private record Key(String segment, String field) {}

  private final Registry registry;
  private final List<IndexMemory> all = new CopyOnWriteArrayList<>();

  /** The index of each member, and of each former member that is still open. */
  private final Map<Key, IndexMemory> homes = new ConcurrentHashMap<>();

  private long created;

  Indexes(Registry registry) {
    this.registry = registry;
  }

  List<IndexMemory> all() {
    return all;
  }

  /** See {@link Registry#view}. */
  @Nullable IndexView view(List<? extends Segment> segments) throws IOException {
    IndexMemory index = home(segments);
    if (index != null) {
      IndexView current = index.current();
      if (current.isOf(segments)) {
        return current;
      }
      if (isOlder(segments, index)) {
        return index.visit(segments);
      }
    }
    synchronized (registry) {
      return follow(segments);
    }
  }

  /** An older reader has no segment that is new, and the newest reader is still open. */
  private boolean isOlder(List<? extends Segment> segments, IndexMemory index) {
    return segments.stream().allMatch(segment -> homes.get(key(segment)) == index)
        && index.current().members().stream().allMatch(each -> registry.isOpen(each.segment()));
  }

  private @Nullable IndexView follow(List<? extends Segment> segments) throws IOException {
    if (!segments.stream().allMatch(segment -> registry.isOpen(segment.memory().owner()))) {
      return null;
    }
    IndexMemory known = home(segments);
    if (known != null && known.current().isOf(segments)) {
      return known.current();
    }
    Segment largest = segments.stream().max(Comparator.comparingInt(Segment::size)).orElseThrow();
    IndexMemory index =
        known != null ? known : create(largest.memory().field(), largest.centre(), List.of());
    List<Member> before = index.current().members();
    long bytes = index.bytes();
    boolean fits = false;
    try {
      fits = index.follow(segments);
    } finally {
      registry.charge(index.bytes() - bytes);
      if (!fits) {
        drop(index);
      }
    }
    if (!fits) {
      return null;
    }
    enrol(index);
    for (Member member : before) {
      if (!registry.isOpen(member.segment()) && !has(index, member.segment())) {
        registry.forget(member.segment());
      }
    }
    if (known == null) {
      index.inheritFromSegments();
    }
    registry.enforceBudget();
    return index.current();
  }

  /** Starts a memory, in place of any that has one of these members. */
  IndexMemory create(String field, float[] centre, List<Member> members) {
    for (Member member : members) {
      IndexMemory earlier = homes.get(new Key(member.segment(), field));
      if (earlier != null) {
        drop(earlier);
      }
    }
    FieldMemory catapults = new FieldMemory(registry, OWNER_PREFIX + created++, field);
    IndexMemory index = new IndexMemory(catapults, centre, members);
    all.add(index);
    registry.charge(index.bytes());
    enrol(index);
    return index;
  }

  private void enrol(IndexMemory index) {
    for (Member member : index.current().members()) {
      homes.put(new Key(member.segment(), index.catapults().field()), index);
    }
  }

  private @Nullable IndexMemory home(List<? extends Segment> segments) {
    for (Segment segment : segments) {
      IndexMemory index = homes.get(key(segment));
      if (index != null) {
        return index;
      }
    }
    for (Segment segment : segments) {
      for (Ancestor ancestor : segment.ancestors()) {
        IndexMemory index = homes.get(new Key(ancestor.segment(), segment.memory().field()));
        if (index != null) {
          return index;
        }
      }
    }
    return null;
  }

  private static Key key(Segment segment) {
    return new Key(segment.memory().owner(), segment.memory().field());
  }

  /** Whether some index's newest view has this segment. */
  boolean isMember(String segment) {
    return all.stream().anyMatch(index -> has(index, segment));
  }

  private static boolean has(IndexMemory index, String segment) {
    return index.current().members().stream().anyMatch(each -> each.segment().equals(segment));
  }

  /** Whether a table's owner is an index, and not a segment. */
  static boolean isIndex(String owner) {
    return owner.startsWith(OWNER_PREFIX);
  }

  boolean owns(String owner) {
    return all.stream().anyMatch(index -> index.catapults().owner().equals(owner));
  }

  /** Follows the registry in forgetting a segment. An index goes with the last of its members. */
  void forget(String segment) {
    for (IndexMemory index : all) {
      Key key = new Key(segment, index.catapults().field());
      if (homes.get(key) != index) {
        continue;
      }
      if (!has(index, segment)) {
        homes.remove(key);
      } else if (index.current().members().stream().noneMatch(m -> registry.knows(m.segment()))) {
        drop(index);
      }
    }
  }

  void drop(IndexMemory index) {
    if (all.remove(index)) {
      homes.values().removeIf(home -> home == index);
      index.drop();
      registry.charge(-index.bytes());
      registry.dropTables(index.catapults().owner());
    }
  }

  void clear() {
    all.forEach(this::drop);
  }
}
