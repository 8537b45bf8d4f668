package io.github.lucenecatapult.memory;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the segments of an index as they come and go. A segment keeps its range of nodes for as
 * long as it stays, so a refresh renumbers nothing. One that has <em>departed</em> keeps it until
 * the maintainer has carried its entries and links over.
 *
 * <p>Whoever first searches a newer reader moves it on, under a lock that is held for nothing else.
 */
public final class Lineage {
  /** The newest reader's segments, and those that have yet to be carried over. */
  public record State(Numbering numbering, List<Member> departed, long version) {
    /** All members whose nodes may be named by an entry or a link. */
    public List<Member> known() {
      return Stream.concat(numbering.members().stream(), departed.stream()).toList();
    }
  }

  /** Written under the lock. */
  private volatile State state;

  Lineage(List<Member> members) {
    state = new State(new Numbering(members), List.of(), -1);
  }

  public State state() {
    return state;
  }

  /** Numbers an older reader's segments, and changes nothing. Null if the nodes do not fit. */
  public @Nullable Numbering visit(List<Member> segments) {
    State now = state;
    return now.numbering.isOf(segments) ? now.numbering : number(segments, now.known());
  }

  /** As {@link #visit}, for the newest reader, which has this version. */
  public synchronized @Nullable Numbering follow(List<Member> segments, long version) {
    Numbering numbering = visit(segments);
    if (numbering != null) {
      List<Member> departed = new ArrayList<>(state.known());
      departed.removeAll(numbering.members());
      state = new State(numbering, List.copyOf(departed), version);
    }
    return numbering;
  }

  /** Frees the nodes of segments that have been carried over. */
  public synchronized void release(List<Member> carried) {
    List<Member> departed = state.departed.stream().filter(m -> !carried.contains(m)).toList();
    state = new State(state.numbering, departed, state.version);
  }

  private static @Nullable Numbering number(List<Member> segments, List<Member> known) {
    List<Member> unclaimed = new ArrayList<>(known);
    List<Member> taken = new ArrayList<>(known);
    List<Member> members = new ArrayList<>();
    for (Member segment : segments) {
      Member member = unclaimed.stream().filter(segment::isSameSegment).findFirst().orElse(null);
      if (member == null) {
        int base = firstGap(taken, segment.size());
        if ((long) base + segment.size() >= Integer.MAX_VALUE) {
          return null;
        }
        member = segment.at(base);
        taken.add(member);
      }
      unclaimed.remove(member);
      members.add(member);
    }
    return new Numbering(members);
  }

  private static int firstGap(List<Member> taken, int size) {
    taken.sort(Comparator.comparingInt(Member::base));
    int base = 0;
    for (Member member : taken) {
      if (member.base() - base >= size) {
        break;
      }
      base = member.end();
    }
    return base;
  }
}
