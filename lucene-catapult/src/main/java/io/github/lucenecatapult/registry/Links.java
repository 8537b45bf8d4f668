package io.github.lucenecatapult.registry;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The edges that join an index's segments into one graph. Whoever changes them holds the {@link
 * #writeLock}; searches take none.
 */
public final class Links {
  /** Links that lead to absent segments are lost to a walk. It can do without this share. */
  private static final double MAX_ABSENT_SHARE = 0.2;

  private final Registry registry;
  private final Map<Member, LinkRows> rows = new ConcurrentHashMap<>();

  /** Fair, so that a caller who wants the work finished gets its turn. */
  private final Lock writeLock = new ReentrantLock(true);

  private long charged;
  private volatile boolean dropped;

  Links(Registry registry) {
    this.registry = registry;
  }

  public Lock writeLock() {
    return writeLock;
  }

  /** Whether the registry has given these links up. */
  public boolean isDropped() {
    return dropped;
  }

  Set<Member> members() {
    return rows.keySet();
  }

  public @Nullable LinkRows of(Member member) {
    return rows.get(member);
  }

  /** For each segment of the view, its rows if a walk can rely on them, or else null. */
  public @Nullable LinkRows[] ready(IndexView view) {
    @Nullable LinkRows[] ready = new LinkRows[view.members().size()];
    long present = 0;
    long all = 0;
    for (Map.Entry<Member, LinkRows> each : rows.entrySet()) {
      Member member = each.getKey();
      if (each.getValue().isReady()) {
        all += member.size();
        int index = view.numbering().segmentOf(member.base());
        if (index != Numbering.NONE && view.members().get(index).equals(member)) {
          ready[index] = each.getValue();
          present += member.size();
        }
      }
    }
    return all - present > MAX_ABSENT_SHARE * all ? new LinkRows[ready.length] : ready;
  }

  /**
   * Makes a segment the only one that is linked, for which it needs no links of its own. Tells
   * whether the budget had room.
   */
  public boolean restartFrom(Member first) {
    rows.clear();
    charge(0);
    boolean fits = registry.hasRoomForLinks((long) first.size() * Integer.BYTES);
    if (fits) {
      add(first).setReady(true);
    }
    return fits;
  }

  /** Whether the budget has room for the rows of a segment, and for the links back to it. */
  public boolean hasRoomFor(Member member) {
    long rowless = rows.values().stream().mapToLong(LinkRows::rowless).sum();
    long newRows = member.size() + Math.min(rowless, (long) member.size() * LinkRows.WIDTH / 2);
    return registry.hasRoomForLinks(
        newRows * LinkRows.ROW_BYTES + (long) member.size() * Integer.BYTES);
  }

  /** Gives a segment empty rows. */
  public LinkRows add(Member member) {
    LinkRows added = new LinkRows(member.size());
    rows.put(member, added);
    return added;
  }

  /** Takes the links through the merges and deletions of segments that have led to the view. */
  public void carry(IndexView view, List<? extends Segment> segments) throws IOException {
    List<Member> left = new ArrayList<>(rows.keySet());
    left.removeAll(view.members());
    if (!left.isEmpty()) {
      new LinkCarrier(this, new Renumbering(left, view, segments)).carry(view, segments);
      left.forEach(rows::remove);
    }
  }

  /** Charges the budget for what has changed. It may answer by dropping these links. */
  public void settle() {
    charge(rows.values().stream().mapToLong(LinkRows::bytes).sum());
    registry.enforceBudget();
  }

  synchronized long bytes() {
    return charged;
  }

  private synchronized void charge(long bytes) {
    if (!dropped) {
      registry.chargeLinks(bytes - charged);
      charged = bytes;
    }
  }

  synchronized void drop() {
    charge(0);
    dropped = true;
    rows.clear();
  }
}
