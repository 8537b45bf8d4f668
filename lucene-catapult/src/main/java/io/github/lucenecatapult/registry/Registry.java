package io.github.lucenecatapult.registry;

import io.github.lucenecatapult.budget.Budget;
import io.github.lucenecatapult.entries.BestHits;
import io.github.lucenecatapult.memory.Index;
import io.github.lucenecatapult.memory.Indexes;
import io.github.lucenecatapult.memory.Lineage;
import io.github.lucenecatapult.memory.Member;
import io.github.lucenecatapult.memory.Memory;
import io.github.lucenecatapult.memory.Numbering;
import io.github.lucenecatapult.memory.Overlay;
import io.github.lucenecatapult.upkeep.EntryCarrier;
import io.github.lucenecatapult.upkeep.Evictor;
import io.github.lucenecatapult.upkeep.Maintainer;
import io.github.lucenecatapult.view.Ancestor;
import io.github.lucenecatapult.view.Segment;
import io.github.lucenecatapult.view.View;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.lucene.index.DirectoryReader;
import org.jspecify.annotations.Nullable;

/** Finds the memory of a reader's segments, and is the way to all that concerns every index. */
public final class Registry {
  /** Fewer vectors are scanned in less time than a catapult or a link could save. */
  public static final int MIN_SIZE_TO_REMEMBER = 512;

  private static final double DEFAULT_HEAP_SHARE = 0.1;
  private static final Registry SHARED = new Registry();

  /**
   * Segments as their memory numbers them, and what it knows.
   *
   * @param memory null if they have none
   */
  public record Home(View view, @Nullable Memory memory, Memory.Knowledge knowledge) {
    public static Home none(List<Segment> segments) {
      return new Home(View.inSequence(segments), null, Memory.Knowledge.NONE);
    }
  }

  private record Place(Memory memory, Numbering numbering) {}

  private final Indexes indexes =
      new Indexes(new Budget((long) (Runtime.getRuntime().maxMemory() * DEFAULT_HEAP_SHARE)));
  private final Maintainer maintainer = new Maintainer(indexes);

  private Registry() {}

  public static Registry shared() {
    return SHARED;
  }

  public Indexes indexes() {
    return indexes;
  }

  public Maintainer maintainer() {
    return maintainer;
  }

  /**
   * What a search of these segments may use. Upkeep that they need is left to the background.
   *
   * @param reader that of the index; null for a segment that is searched alone
   */
  public Home homeOf(
      List<Segment> segments, @Nullable DirectoryReader reader, boolean learning, boolean withEdges)
      throws IOException {
    Place place = placeOf(segments, reader);
    if (place == null) {
      return Home.none(segments);
    }
    Memory.Knowledge knowledge = place.memory.knowledge(place.numbering, learning);
    View view = new View(segments, place.numbering, knowledge.overlay(), withEdges);
    maintainer.request(view, place.memory);
    return new Home(view, place.memory, knowledge);
  }

  /** Has the segments' memory brought up to date: on this thread, or else in the background. */
  public void prepare(List<Segment> segments, @Nullable DirectoryReader reader, boolean now)
      throws IOException {
    Place place = placeOf(segments, reader);
    if (place != null) {
      View view = new View(segments, place.numbering, Overlay.NONE, false);
      if (now) {
        maintainer.finish(view, place.memory);
      } else {
        maintainer.request(view, place.memory);
      }
    }
  }

  /**
   * Lets a merged segment take over what was learned in its sources alone. It happens when it is
   * opened, so that it includes what was learned during the merge, works on a replica, and leaves
   * nothing behind if the merge is aborted.
   */
  public void opened(Segment segment) throws IOException {
    if (!sourcesOf(segment).isEmpty()) {
      prepare(List.of(segment), null, false);
    }
  }

  private static List<Memory> sourcesOf(Segment segment) {
    return loneMemories(
        segment.lease().index(),
        segment.name(),
        segment.ancestors().stream()
            .sorted(Comparator.comparingInt(ancestor -> -ancestor.survivors()))
            .map(Ancestor::id));
  }

  private static List<Memory> loneMemories(Index index, String field, Stream<UUID> segments) {
    return segments
        .distinct()
        .map(id -> index.memory(new Index.Owner(id, field)))
        .filter(Objects::nonNull)
        .toList();
  }

  private @Nullable Place placeOf(List<Segment> segments, @Nullable DirectoryReader reader)
      throws IOException {
    List<Member> members = View.membersOf(segments);
    long size = 0;
    for (Member member : members) {
      size += member.size();
    }
    Index index = segments.getFirst().lease().index();
    if (size < MIN_SIZE_TO_REMEMBER) {
      return null;
    } else if (reader == null) {
      Memory memory = loneMemory(index, segments.getFirst());
      return memory == null ? null : new Place(memory, memory.lineage.state().numbering());
    }
    long version = index.versionOf(reader);
    Memory memory = index.memory(new Index.Owner(null, segments.getFirst().name()));
    if (memory != null) {
      Lineage.State state = memory.lineage.state();
      if (state.version() == version && state.numbering().isOf(members)) {
        return new Place(memory, state.numbering());
      }
    }
    return placeOfNewReader(index, memory, segments, version);
  }

  private @Nullable Memory loneMemory(Index index, Segment segment) {
    Index.Owner owner = new Index.Owner(segment.member().id(), segment.name());
    Memory known = index.memory(owner);
    if (known != null) {
      return known;
    }
    List<Memory> sources = sourcesOf(segment);
    float[] centre = sources.isEmpty() ? segment.centre() : sources.getFirst().centre;
    return start(
        index,
        owner,
        new Memory.Origin(segment.name(), centre, List.of(segment.member()), sources));
  }

  /** The memory of an owner, started if it has none; null if there is no room. */
  public @Nullable Memory start(Index index, Index.Owner owner, Memory.Origin origin) {
    Memory memory = indexes.start(index, owner, origin);
    maintainer.wake();
    return memory;
  }

  /** The memory follows the newest open reader. An older one uses what still applies to it. */
  private @Nullable Place placeOfNewReader(
      Index index, @Nullable Memory known, List<Segment> segments, long version)
      throws IOException {
    List<Member> members = View.membersOf(segments);
    boolean leads = index.supersedes(version, known == null ? -1 : known.lineage.state().version());
    Memory memory = known != null && isKin(segments, known) ? known : null;
    if (memory == null && leads) {
      if (known != null) {
        index.drop(known);
      }
      Segment largest = segments.stream().max(Comparator.comparingInt(Segment::size)).orElseThrow();
      List<Member> numbered = Numbering.inSequence(members).members();
      memory =
          start(
              index,
              new Index.Owner(null, largest.name()),
              new Memory.Origin(largest.name(), largest.centre(), numbered, List.of()));
      if (memory != null) {
        takeOver(index, memory);
      }
    }
    if (memory == null) {
      return null;
    }
    Numbering numbering =
        leads ? memory.lineage.follow(members, version) : memory.lineage.visit(members);
    return numbering == null ? null : new Place(memory, numbering);
  }

  /** Whether any of the segments is known to a memory, or was merged from one that is. */
  private static boolean isKin(List<Segment> segments, Memory memory) {
    Set<UUID> known =
        memory.lineage.state().known().stream().map(Member::id).collect(Collectors.toSet());
    return segments.stream()
        .anyMatch(
            segment ->
                known.contains(segment.member().id())
                    || segment.ancestors().stream().map(Ancestor::id).anyMatch(known::contains));
  }

  /** Starts an index's entries from those that its segments have learned alone. Reads no file. */
  static void takeOver(Index index, Memory memory) throws IOException {
    Numbering numbering = memory.lineage.state().numbering();
    Stream<UUID> largestFirst =
        numbering.members().stream()
            .sorted(Comparator.comparingInt(member -> -member.size()))
            .map(Member::id);
    new EntryCarrier(memory, numbering, segment -> List.of())
        .inherit(loneMemories(index, memory.field, largestFirst));
  }

  /** Forgets everything and resets the counters. */
  public void clear() {
    maintainer.exclusively(
        () -> {
          indexes.clear();
          // Its work is for memories that are gone, so this only empties its queues.
          maintainer.drain();
        });
  }

  public void setBudget(long bytes) {
    maintainer.exclusively(
        () -> {
          indexes.budget().setLimit(bytes);
          new Evictor(indexes).makeRoom(0);
        });
  }

  /** Sets the paper's L and b, for repeating its experiments, and clears the registry. */
  public void setBestHitShape(int bits, int capacity) {
    indexes.setShape(new BestHits.Shape(bits, capacity));
    clear();
  }
}
