package io.github.lucenecatapult.memory;

import io.github.lucenecatapult.budget.Budget;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The links that join an index's segments into one graph, finished or not, and the learned edges.
 * They are the maintainer's alone; queries read the {@link Overlay} that it publishes.
 */
public final class Links {
  private final Budget budget;
  private final Budget.Account account;
  private final LinkedHashMap<Member, LinkRows> rows = new LinkedHashMap<>();
  private volatile Overlay overlay = Overlay.NONE;

  /** The bytes that were lacking for more links, or 0. */
  private volatile long wanted;

  Links(Budget budget) {
    this.budget = budget;
    this.account = budget.open(Budget.Use.LINKS);
  }

  public Overlay overlay() {
    return overlay;
  }

  public long bytes() {
    return account.bytes();
  }

  /** Whether links were refused or evicted for want of room. */
  public boolean lacksRoom() {
    return wanted > 0;
  }

  /** Whether they were, and there is room for them now. */
  boolean hasRoomAgain() {
    return lacksRoom() && wanted <= budget.leftFor(Budget.Use.LINKS);
  }

  /** Starts another attempt to link all segments. */
  public void retry() {
    wanted = 0;
  }

  public boolean isEmpty() {
    return rows.isEmpty();
  }

  public @Nullable LinkRows of(Member member) {
    return rows.get(member);
  }

  /** A segment's rows, or empty and pending ones if there is room for so many; or else null. */
  public @Nullable LinkRows rowsOf(Member member, long rowCount) {
    if (rows.containsKey(member)) {
      return rows.get(member);
    }
    long needed = LinkRows.bytes(member.size(), rowCount);
    if (needed + uncharged() > budget.leftFor(Budget.Use.LINKS)) {
      rows.values().forEach(LinkRows::dropEdges);
    }
    if (needed + uncharged() > budget.leftFor(Budget.Use.LINKS)) {
      wanted = wanted == 0 ? needed : Math.min(wanted, needed);
      return null;
    }
    return rows.computeIfAbsent(member, same -> new LinkRows(member.size()));
  }

  /** Edges save less than links, and leave those room. */
  public boolean hasRoomForEdges() {
    return budget.leftFor(Budget.Use.LINKS) > budget.limit() / 4;
  }

  /** Gives a segment rows that take the place of others. */
  public void put(Member member, LinkRows others) {
    rows.put(member, others);
  }

  /** The rows that linking a segment of this size adds at most: its own, and the links back. */
  public long rowsToLink(int size) {
    long rowless = rows.values().stream().mapToLong(LinkRows::rowless).sum();
    return size + Math.min(rowless, (long) size * LinkRows.WIDTH / 2);
  }

  /** Lets walks rely on a segment's rows, which may lead to any of the others. */
  public void setReady(Member member) {
    LinkRows ready = Objects.requireNonNull(rows.get(member));
    ready.setReady(true);
    rows.putLast(member, ready);
  }

  /** Takes the rows of departed segments away from walks, and returns them. */
  public Map<Member, LinkRows> withdraw(List<Member> departed) {
    Map<Member, LinkRows> withdrawn = new HashMap<>(rows);
    withdrawn.keySet().retainAll(departed);
    rows.keySet().removeAll(withdrawn.keySet());
    overlay = new Overlay(ready(), withdrawn.keySet().stream().mapToLong(Member::size).sum());
    return withdrawn;
  }

  /** All segments that have rows, in the order of {@link Overlay#linked}. */
  public List<Overlay.Linked> all() {
    return rows.entrySet().stream()
        .map(each -> new Overlay.Linked(each.getKey(), each.getValue()))
        .toList();
  }

  public List<Overlay.Linked> ready() {
    return all().stream().filter(each -> each.rows().isReady()).toList();
  }

  /** By how many bytes the rows have grown since they were last published. */
  public long uncharged() {
    return rows.values().stream().mapToLong(LinkRows::bytes).sum() - account.bytes();
  }

  /** Shows walks what has changed, and charges for it. Room must have been made. */
  public void publish() {
    account.charge(uncharged());
    overlay = new Overlay(ready(), 0);
  }

  public void clear() {
    rows.clear();
    publish();
  }

  /** Gives the links up until there is room for as many again. */
  void evict() {
    long held = bytes() + uncharged();
    clear();
    wanted = Math.max(1, held);
  }

  /** Gives the bytes back for good. Any thread may. */
  void close() {
    account.close();
  }
}
