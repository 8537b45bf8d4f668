package io.github.lucenecatapult.registry;

import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** One reader's segments, in its order, as their {@link IndexMemory} numbers them. */
public final class IndexView {
  private final IndexMemory index;
  private final List<Member> members;
  private final Numbering numbering;
  private final long clock;
  private final AtomicBoolean linkingClaimed = new AtomicBoolean();
  private volatile boolean linkingFinished;

  /** Whether queries that do not learn use the links; null until one of them asks. */
  private final AtomicReference<@Nullable Boolean> frozenUse = new AtomicReference<>();

  IndexView(IndexMemory index, List<Member> members) {
    this.index = index;
    this.members = members;
    this.numbering = new Numbering(members);
    this.clock = members.stream().mapToLong(Member::arrival).max().orElse(0);
    this.linkingFinished = members.size() < 2;
  }

  public IndexMemory index() {
    return index;
  }

  public List<Member> members() {
    return members;
  }

  public Numbering numbering() {
    return numbering;
  }

  /**
   * How many vectors had ever arrived in the index when this view's newest did. An entry keeps the
   * clock of its search, which tells the segments that the search cannot have seen in full.
   */
  public long clock() {
    return clock;
  }

  /** Whether this is the index's newest view, the only one that is linked and learned from. */
  public boolean isCurrent() {
    return index.isCurrent(this);
  }

  /** Tells the one caller who is to have the view linked, if it needs that. */
  public boolean claimLinking() {
    return !linkingFinished
        && !linkingClaimed.get()
        && isCurrent()
        && linkingClaimed.compareAndSet(false, true);
  }

  /** Lets another caller claim the linking, if it is not finished. */
  public void releaseLinking() {
    linkingClaimed.set(false);
  }

  /** Notes that the links will not change any more while this view is current. */
  public void finishLinking() {
    linkingFinished = true;
  }

  /**
   * Whether a query may use the links. Those that do not learn must keep getting the same hits, so
   * the first of them decides for the rest: if it meets links that are still changing, they all do
   * without, until a query learns.
   */
  public boolean offersLinks(boolean learning) {
    Boolean decided = frozenUse.get();
    if (learning) {
      if (decided != null) {
        frozenUse.set(null);
      }
      return true;
    }
    if (decided == null) {
      frozenUse.compareAndSet(null, linkingFinished && isCurrent());
    }
    return Boolean.TRUE.equals(frozenUse.get());
  }

  boolean isOf(List<? extends Segment> segments) {
    boolean same = segments.size() == members.size();
    for (int i = 0; same && i < members.size(); i++) {
      same = IndexMemory.isSame(members.get(i), segments.get(i));
    }
    return same;
  }
}
