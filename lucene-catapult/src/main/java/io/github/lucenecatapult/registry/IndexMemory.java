package io.github.lucenecatapult.registry;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.lucene.util.RamUsageEstimator;
import org.jspecify.annotations.Nullable;

/**
 * What is known about one field of a whole index: catapults, and links between its segments.
 *
 * <p>Both are kept as nodes. A segment gets a range of nodes when it arrives and keeps it until it
 * leaves, so a refresh renumbers nothing, and a merge only what it has merged. The memory follows
 * the newest reader. Older ones may use what still applies to them, and change nothing.
 *
 * <p>It is changed only under the registry's lock, and read without.
 */
public final class IndexMemory {
  /** A member, its id and its key in {@link Indexes}, and its share of the numbering. */
  private static final long MEMBER_BYTES = 192;

  private static final long OVERHEAD_BYTES = 1536;

  private final FieldMemory catapults;
  private final float[] centre;
  private volatile Links links;
  private volatile IndexView current;
  private volatile boolean dropped;
  private long clock;

  IndexMemory(FieldMemory catapults, float[] centre, List<Member> members) {
    this.catapults = catapults;
    this.centre = centre;
    this.links = new Links(catapults.registry());
    this.current = new IndexView(this, members);
    this.clock = current.clock();
  }

  public FieldMemory catapults() {
    return catapults;
  }

  /** The point from which signatures are taken. It stays where it was when the memory began. */
  public float[] centre() {
    return centre;
  }

  public Links links() {
    return links;
  }

  IndexView current() {
    return current;
  }

  boolean isCurrent(IndexView view) {
    return view == current && !dropped;
  }

  /** Without the links and the catapults, which are charged by themselves. */
  long bytes() {
    return OVERHEAD_BYTES
        + RamUsageEstimator.sizeOf(centre)
        + MEMBER_BYTES * current.members().size();
  }

  void dropLinks() {
    links.drop();
    links = new Links(catapults.registry());
  }

  void drop() {
    dropped = true;
    links.drop();
  }

  static boolean isSame(Member member, Segment segment) {
    return member.segment().equals(segment.memory().owner()) && member.size() == segment.size();
  }

  /** A view for a reader that the memory does not follow; null if its nodes do not fit an int. */
  @Nullable IndexView visit(List<? extends Segment> segments) {
    IndexView newest = current;
    Map<String, Member> known = byId(newest.members());
    List<Member> members = new ArrayList<>();
    long end = newest.numbering().limit();
    for (Segment segment : segments) {
      Member member = known.get(segment.memory().owner());
      if (member == null || !isSame(member, segment)) {
        // No entry can have seen it, whatever its clock.
        member = new Member(segment.memory().owner(), (int) end, segment.size(), Long.MAX_VALUE);
        end += segment.size();
      }
      members.add(member);
    }
    return end < Renumbering.GONE ? new IndexView(this, members) : null;
  }

  /** Makes the segments current, and tells whether their nodes fit an int, as they must. */
  boolean follow(List<? extends Segment> segments) throws IOException {
    Map<String, Member> before = byId(current.members());
    // Entries and links still name the nodes of the segments that are leaving.
    List<Member> taken = new ArrayList<>(current.members());
    taken.addAll(links.members());
    List<Member> members = new ArrayList<>();
    for (Segment segment : segments) {
      Member member = before.get(segment.memory().owner());
      if (member == null || !isSame(member, segment)) {
        long base = firstGap(taken, segment.size());
        if (base + segment.size() >= Renumbering.GONE) {
          return false;
        }
        member =
            new Member(
                segment.memory().owner(), (int) base, segment.size(), arrival(segment, before));
        taken.add(member);
      }
      members.add(member);
    }
    IndexView view = new IndexView(this, members);
    List<Member> left = new ArrayList<>(before.values());
    left.removeAll(members);
    if (!left.isEmpty()) {
      catapults.renumber(new Renumbering(left, view, segments));
    }
    if (members.size() == 1) {
      dropLinks();
    }
    current = view;
    return true;
  }

  /** A merged segment is as old as its newest source. Any other vector advances the clock. */
  private long arrival(Segment segment, Map<String, Member> known) {
    long arrival = 0;
    int fresh = segment.size();
    for (Ancestor ancestor : segment.ancestors()) {
      Member source = known.get(ancestor.segment());
      if (source != null) {
        arrival = Math.max(arrival, source.arrival());
        fresh -= ancestor.survivors();
      }
    }
    clock += Math.max(0, fresh);
    return fresh > 0 ? clock : arrival;
  }

  private static long firstGap(List<Member> taken, int size) {
    taken.sort(Comparator.comparingInt(Member::base));
    long base = 0;
    for (Member member : taken) {
      if (member.base() - base >= size) {
        break;
      }
      base = Math.max(base, member.end());
    }
    return base;
  }

  private static Map<String, Member> byId(List<Member> members) {
    return members.stream()
        .collect(Collectors.toMap(Member::segment, Function.identity(), (first, again) -> first));
  }

  /** Starts from what has been learned segment by segment, as if the index were their merge. */
  void inheritFromSegments() throws IOException {
    if (catapults.isBlank()) {
      List<Member> members = current.members();
      catapults.inherit(
          members.stream().<Ancestor>map(Part::new).toList(),
          members.stream().mapToInt(Member::size).sum(),
          current.clock());
    }
  }

  private record Part(Member member) implements Ancestor {
    @Override
    public String segment() {
      return member.segment();
    }

    @Override
    public int survivors() {
      return member.size();
    }

    @Override
    public int renumber(int ordinal) {
      return ordinal < member.size() ? member.base() + ordinal : -1;
    }
  }
}
