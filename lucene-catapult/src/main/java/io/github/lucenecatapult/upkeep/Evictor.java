package io.github.lucenecatapult.upkeep;

import io.github.lucenecatapult.budget.Budget;
import io.github.lucenecatapult.memory.Counters.Count;
import io.github.lucenecatapult.memory.Index;
import io.github.lucenecatapult.memory.Indexes;
import io.github.lucenecatapult.memory.Memory;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Keeps to the budget, as the maintainer. What is left of closed segments goes first. Links stay
 * while they keep within their share, as they save the most and take the longest to replace. Then
 * the memory with the least recent use for its size shrinks, so each one's share follows its use.
 */
public final class Evictor {
  private record Victim(Index index, Memory memory, float use, double useByByte) {
    Victim(Index index, Memory memory, float use) {
      this(index, memory, use, index.isOpen(memory) ? use / (double) memory.account.bytes() : -1);
    }
  }

  final Indexes indexes;
  private final Budget budget;

  public Evictor(Indexes indexes) {
    this.indexes = indexes;
    this.budget = indexes.budget();
  }

  /** Evicts if the budget is nearly full, or would be with so many more bytes. */
  public void makeRoom(long more) {
    boolean isOver = budget.used() > budget.limit() || budget.leftFor(Budget.Use.LINKS) < 0;
    if (isOver || budget.isTight(more)) {
      evict(more);
      budget.evicted();
    }
  }

  /** Publishes a memory's links, or gives them up if they have outgrown their share. */
  public void settle(Memory memory) {
    long growth = memory.links.uncharged();
    if (growth > budget.leftFor(Budget.Use.LINKS)) {
      memory.evictLinks();
    } else {
      makeRoom(growth);
      memory.links.publish();
    }
  }

  private void evict(long more) {
    List<Victim> all = new ArrayList<>();
    for (Index index : indexes.all()) {
      index.memories().forEach(memory -> all.add(new Victim(index, memory, memory.takeUse())));
    }
    if (budget.leftFor(Budget.Use.BUFFERS) < 0) {
      indexes.dropBuffers();
    }
    all.sort(
        Comparator.comparing((Victim victim) -> victim.useByByte >= 0)
            .thenComparing(victim -> -victim.memory.links.bytes()));
    for (Victim victim : all) {
      if (budget.leftFor(Budget.Use.LINKS) < 0 && victim.memory.links.bytes() > 0) {
        victim.memory.evictLinks();
      }
    }
    long goal = budget.evictionGoal() - more;
    PriorityQueue<Victim> victims =
        new PriorityQueue<>(Comparator.comparingDouble(Victim::useByByte));
    victims.addAll(all);
    while (budget.used() > goal && !victims.isEmpty()) {
      Victim victim = victims.remove();
      if (shrink(victim)) {
        victims.add(new Victim(victim.index, victim.memory, victim.use));
      }
    }
    for (Victim victim : all) {
      if (budget.used() > budget.limit()) {
        victim.index.drop(victim.memory);
      }
    }
  }

  /** Tells whether there is more to take. */
  private static boolean shrink(Victim victim) {
    Memory memory = victim.memory;
    long before = memory.size();
    if (victim.useByByte < 0
        || (before == 0 && memory.links.isEmpty() && !memory.links.lacksRoom())) {
      victim.index.drop(memory);
      memory.counters.add(Count.EVICTIONS, before);
      return false;
    }
    memory.entries.shrink();
    memory.bestHits.shrink();
    memory.counters.add(Count.EVICTIONS, Math.max(0, before - memory.size()));
    return before > 0;
  }
}
