package io.github.lucenecatapult.registry;

import io.github.lucenecatapult.memory.Counters;
import io.github.lucenecatapult.memory.Index;
import io.github.lucenecatapult.memory.Memory;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What a field holds now, and its running totals. The links are among the bytes. */
public record Usage(Counters counters, long entries, long bytes, long linkBytes) {
  /** By field name, in alphabetical order: of some indexes, with these counters for them. */
  public static Map<String, Usage> of(List<Index> indexes, Map<String, Counters> counters) {
    Map<String, Usage> usage = new TreeMap<>();
    counters.forEach(
        (field, totals) -> {
          if (!totals.isBlank()) {
            usage.put(field, new Usage(totals, 0, 0, 0));
          }
        });
    for (Index index : indexes) {
      for (Memory memory : index.memories().values()) {
        long links = memory.links.bytes();
        Counters totals = counters.getOrDefault(memory.field, memory.counters);
        usage.merge(
            memory.field,
            new Usage(totals, memory.size(), memory.account.bytes() + links, links),
            Usage::plus);
      }
    }
    return usage;
  }

  private Usage plus(Usage other) {
    return new Usage(
        counters, entries + other.entries, bytes + other.bytes, linkBytes + other.linkBytes);
  }
}
