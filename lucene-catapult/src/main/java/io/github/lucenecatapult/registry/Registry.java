package io.github.lucenecatapult.registry;

import io.github.lucenecatapult.budget.Budget;
import io.github.lucenecatapult.memory.Index;
import io.github.lucenecatapult.memory.Indexes;
import io.github.lucenecatapult.memory.Lineage;
import io.github.lucenecatapult.memory.Member;
import io.github.lucenecatapult.memory.Memory;
import io.github.lucenecatapult.memory.Numbering;
import io.github.lucenecatapult.upkeep.EntryCarrier;
import io.github.lucenecatapult.upkeep.Evictor;
import io.github.lucenecatapult.upkeep.Maintainer;
import io.github.lucenecatapult.view.Segment;
import io.github.lucenecatapult.view.View;
import java.io.IOException;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.lucene.index.DirectoryReader;
import org.jspecify.annotations.Nullable;

/** Finds the memory of a reader's segments, and is the way to all that concerns every index. */
public final class Registry {
  /** Fewer vectors are scanned in less time than a catapult or a link could save. */
  public static final int MIN_SIZE_TO_REMEMBER = 512;

  private static final Registry SHARED = new Registry();

  /** Segments as their memory numbers them, if they have one. */
  public record Home(Numbering numbering, @Nullable Memory memory) {
    public static Home none(List<Segment> segments) {
      return new Home(Numbering.inSequence(View.membersOf(segments)), null);
    }
  }

  private final Indexes indexes = new Indexes(new Budget(Runtime.getRuntime().maxMemory() / 10));
  final Evictor evictor = new Evictor(indexes);
  private final Maintainer maintainer = new Maintainer(evictor);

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
   * The home of an index's segments, or of one that is searched alone and so has no reader. Upkeep
   * that they need is left to the background.
   */
  public Home homeOf(List<Segment> segments, @Nullable DirectoryReader reader) throws IOException {
    List<Member> members = View.membersOf(segments);
    if (View.sizeOf(segments) < MIN_SIZE_TO_REMEMBER) {
      return Home.none(segments);
    }
    Segment first = segments.getFirst();
    Index index = first.lease().index();
    long version = reader == null ? 0 : index.versionOf(reader);
    Memory memory = index.memory(reader == null ? first.member().id() : null, first.name());
    Lineage.State state = memory == null ? null : memory.lineage.state();
    Numbering numbering = state == null ? null : state.numbering();
    if (state == null || state.version() != version || !state.numbering().isOf(members)) {
      // The memory follows the newest open reader. An older one uses what still applies to it.
      boolean leads =
          reader == null || index.supersedes(version, state == null ? -1 : state.version());
      if (memory == null || !isKin(segments, memory)) {
        memory =
            !leads ? null : reader == null ? startAlone(index, first) : restart(index, segments);
      }
      if (memory != null) {
        numbering = leads ? memory.lineage.follow(members, version) : memory.lineage.visit(members);
      }
    }
    if (memory == null || numbering == null) {
      maintainer.wake();
      return Home.none(segments);
    }
    maintainer.request(segments, numbering, memory);
    return new Home(numbering, memory);
  }

  /** Whether any of the segments is known to a memory, or was merged from one that is. */
  private static boolean isKin(List<Segment> segments, Memory memory) {
    List<UUID> known = memory.lineage.state().known().stream().map(Member::id).toList();
    Stream<Segment.Ancestor> sources = segments.stream().flatMap(each -> each.ancestors().stream());
    return segments.stream().anyMatch(each -> known.contains(each.member().id()))
        || sources.anyMatch(each -> known.contains(each.id()));
  }

  /** Gives an index a new memory, which starts from what its segments have learned alone. */
  private @Nullable Memory restart(Index index, List<Segment> segments) throws IOException {
    Segment largest = Collections.max(segments, Comparator.comparingInt(Segment::size));
    List<Member> members = Numbering.inSequence(View.membersOf(segments)).members();
    float[] centre = largest.quantizer().centre();
    Memory memory = indexes.start(index, new Memory.Origin(largest.name(), centre, members), false);
    if (memory != null) {
      takeOver(index, memory);
    }
    return memory;
  }

  /** Only adds entries, and reads no file. */
  static void takeOver(Index index, Memory memory) throws IOException {
    Numbering numbering = memory.lineage.state().numbering();
    List<Memory> sources =
        index.memoriesOf(numbering.members().stream().map(Member::id), memory.field);
    new EntryCarrier(memory, numbering, segment -> List.of()).inherit(sources);
  }

  private @Nullable Memory startAlone(Index index, Segment segment) {
    List<Memory> sources = sourcesOf(segment);
    float[] centre = sources.isEmpty() ? segment.quantizer().centre() : sources.getFirst().centre;
    List<Member> members = List.of(segment.member());
    return indexes.start(index, new Memory.Origin(segment.name(), centre, members, sources), true);
  }

  private static List<Memory> sourcesOf(Segment segment) {
    Stream<UUID> ancestors = segment.ancestors().stream().map(Segment.Ancestor::id);
    return segment.lease().index().memoriesOf(ancestors, segment.name());
  }

  /**
   * Lets a merged segment take over what was learned in its sources alone. It happens when it is
   * opened, so that it includes what was learned during the merge, works on a replica, and leaves
   * nothing behind if the merge is aborted.
   */
  public void opened(Segment segment) throws IOException {
    maintainer.purge();
    if (!sourcesOf(segment).isEmpty()) {
      homeOf(List.of(segment), null);
    }
  }

  /** The indexes, less what is left of those that have been closed. */
  public Indexes current() {
    indexes.expire();
    maintainer.purge();
    return indexes;
  }

  /** Forgets everything and resets the counters. */
  public void clear() {
    maintainer.exclusively(indexes::clear);
    // Its work is for memories that are gone, so this only empties its queues.
    maintainer.drain();
  }

  public void setBudget(long bytes) {
    indexes.budget().setLimit(bytes);
    maintainer.exclusively(() -> evictor.makeRoom(0));
  }
}
