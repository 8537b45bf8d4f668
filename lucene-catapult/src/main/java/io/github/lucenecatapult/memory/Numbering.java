package io.github.lucenecatapult.memory;

import io.github.lucenecatapult.entries.Seen;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Several segments as one range of nodes, which may have gaps. Immutable. */
public final class Numbering {
  /** What {@link #segmentOf} gives for a node that no segment has. */
  public static final int NONE = -1;

  private static final int BLOCK_COUNT_BITS = 8;

  /** The ranges and the gaps around them, ascending: where each ends, and whose it is. */
  private final int[] ends;

  private final int[] owners;

  /** The first range that reaches into each block of nodes, which spares a binary search. */
  private final int[] firstRanges;

  private final int blockShift;
  private final int limit;
  private final List<Member> members;
  private final Seen unfiltered;

  /** Takes ranges that do not overlap. */
  public Numbering(List<Member> members) {
    this.members = members;
    long[] stamps = new long[members.size()];
    Arrays.setAll(stamps, i -> members.get(i).stamp());
    unfiltered = new Seen(stamps, null);
    long[] byBase = new long[members.size()];
    Arrays.setAll(byBase, i -> (long) members.get(i).base() << 32 | i);
    Arrays.sort(byBase);
    ends = new int[2 * byBase.length + 1];
    owners = new int[ends.length];
    int end = 0;
    for (int i = 0; i < byBase.length; i++) {
      Member member = members.get((int) byBase[i]);
      ends[2 * i] = member.base();
      owners[2 * i] = NONE;
      ends[2 * i + 1] = end = member.end();
      owners[2 * i + 1] = (int) byBase[i];
    }
    limit = end;
    int bits = Integer.SIZE - Integer.numberOfLeadingZeros(limit);
    blockShift = Math.max(0, bits - (members.size() > 1 ? BLOCK_COUNT_BITS : 0));
    firstRanges = new int[limit == 0 ? 0 : ((limit - 1) >>> blockShift) + 1];
    for (int block = 0, range = 0; block < firstRanges.length; block++) {
      while (ends[range] <= block << blockShift) {
        range++;
      }
      firstRanges[block] = range;
    }
  }

  /** Numbers segments one after the other. */
  public static Numbering inSequence(List<Member> segments) {
    List<Member> members = new ArrayList<>(segments.size());
    for (Member segment : segments) {
      members.add(segment.at(members.isEmpty() ? 0 : members.getLast().end()));
    }
    return new Numbering(members);
  }

  /** In the order of their reader. */
  public List<Member> members() {
    return members;
  }

  /** What a search of all these segments sees, without a filter. */
  public Seen unfiltered() {
    return unfiltered;
  }

  /** Whether it numbers just these segments, in this order. */
  public boolean isOf(List<Member> segments) {
    boolean same = segments.size() == members.size();
    for (int i = 0; same && i < members.size(); i++) {
      same = members.get(i).isSameSegment(segments.get(i));
    }
    return same;
  }

  /** The index of a member, or {@link #NONE}. */
  public int indexOf(Member member) {
    int index = segmentOf(member.base());
    return index != NONE && members.get(index).equals(member) ? index : NONE;
  }

  /** Every node is below this. */
  public int limit() {
    return limit;
  }

  /** The index of the member that has this node, which must not be negative, or {@link #NONE}. */
  public int segmentOf(int node) {
    if (node >= limit) {
      return NONE;
    }
    int range = firstRanges[node >>> blockShift];
    while (node >= ends[range]) {
      range++;
    }
    return owners[range];
  }
}
