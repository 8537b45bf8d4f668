package io.github.lucenecatapult.knn;

import io.github.lucenecatapult.effort.Way;
import io.github.lucenecatapult.entries.BestHits;
import io.github.lucenecatapult.entries.Entry;
import io.github.lucenecatapult.entries.Nearby;
import io.github.lucenecatapult.entries.Seen;
import io.github.lucenecatapult.entries.Signature;
import io.github.lucenecatapult.memory.Memory;
import io.github.lucenecatapult.search.Outcome;
import io.github.lucenecatapult.search.Pass;
import io.github.lucenecatapult.search.Plan;
import io.github.lucenecatapult.search.Scope;
import io.github.lucenecatapult.search.Search;
import io.github.lucenecatapult.util.Hashes;
import io.github.lucenecatapult.util.Ranked;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.lucene.util.ArrayUtil;
import org.jspecify.annotations.Nullable;

/** One query's dealings with the entries of a memory: what it starts from, and what it leaves. */
final class Catapults {
  /** Fewer matches than this are scanned in less time than a catapult could save. */
  private static final int MIN_MATCHES = 256;

  /** While entries rarely help, one query in so many finds out whether that has changed. */
  private static final int LOOKUP_INTERVAL = 16;

  /** Where a search starts, and the precedent that may allow it less than the full effort. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Start(int[] entryPoints, @Nullable Precedent precedent) {
    static final Start COLD = new Start(new int[0], null);
  }

  private final Memory memory;
  private final Scope scope;
  private final Search search;
  private final Options options;
  private Entry.Request request;
  private final Seen seen;
  private final @Nullable Entry repeated;

  /** Stands for the query and all its settings among the memory's recent answers. */
  private final long recentKey;

  /** Whether the query neither looks for near entries nor becomes one. */
  private final boolean abstains;

  private @Nullable Signature signature;

  private Catapults(Memory memory, Scope scope, Search search, Options options, int width)
      throws IOException {
    this.memory = memory;
    this.scope = scope;
    this.search = search;
    this.options = options;
    this.request = new Entry.Request(search.query.hash(), scope.filterKey(), search.k(), width);
    this.seen = scope.seen();
    this.repeated = isPapers() ? null : memory.entries.find(request.hash(), request.filter());
    boolean mayAbstain = repeated == null && !isPapers() && options.learning();
    this.abstains = mayAbstain && memory.entries.rarelyHelp() && !memory.draw(LOOKUP_INTERVAL);
    long settings =
        (long) options.goal().hashCode() << 32 | 2L * request.k() + (isPapers() ? 1 : 0);
    this.recentKey = Hashes.step(Hashes.step(request.hash(), request.filter()), settings);
  }

  /** Null if the search has no entries to use, or is too short to gain by them. */
  static @Nullable Catapults of(
      @Nullable Memory memory, Scope scope, Search search, Options options, int width)
      throws IOException {
    return memory != null && scope.count() >= MIN_MATCHES && search.query.rotate()
        ? new Catapults(memory, scope, search, options, width)
        : null;
  }

  private boolean isPapers() {
    return options.mode() == Options.Mode.BEST_HIT;
  }

  /** Answers an exact repeat by scoring its earlier hits again, and tells whether it could. */
  boolean replay() throws IOException {
    Entry recent = options.learning() ? memory.recent.find(recentKey) : null;
    boolean isRecent =
        recent != null && recent.hash == request.hash() && recent.seen.coversAll(seen);
    Entry entry = isRecent ? recent : isRepeatable() ? repeated : null;
    if (entry == null || !entry.seen.coversAll(seen) || !search.replay(entry)) {
      return false;
    }
    if (options.learning() && !isRecent) {
      memory.recent.add(recentKey, entry, true);
    }
    touch(entry);
    memory.entries.noteLookup(true);
    return true;
  }

  /** The model's width wavers, which is no reason to search again. */
  private boolean isRepeatable() {
    return repeated != null && repeated.width >= request.width() - request.width() / 3;
  }

  private void touch(Entry entry) {
    if (options.learning()) {
      memory.entries.touch(entry);
      memory.noteUse(2);
    }
  }

  /** The eligible catapults for a plan, and the precedent among them. */
  Start start(Plan plan) {
    if (abstains) {
      return Start.COLD;
    } else if (isPapers()) {
      int[] bucket = plan.way() == Way.SCAN ? new int[0] : memory.bestHits.find(bucket());
      return new Start(Arrays.stream(bucket).filter(scope::get).toArray(), null);
    }

    // The query's own entry speaks for the segments that it has seen, while k of its hits are live.
    if (repeated != null && isRepeatable() && search.keepsItsHits(repeated)) {
      Precedent own = Precedent.of(repeated, null, scope, seen, request.k());
      if (own != null && !repeated.seen.coversAll(seen)) {
        touch(repeated);
        // Or else a chain of repeats could claim ever wider beams, and never walk with one.
        request = request.atMost(repeated.width);
        return new Start(nodesOf(List.of(repeated)), own);
      }
    }
    Nearby nearby = memory.entries.near(signature(), request, plan.way() != Way.SCAN);
    Entry closest = nearby.precedent();
    Precedent precedent =
        closest == null ? null : Precedent.of(closest, nearby, scope, seen, request.k());
    if (precedent != null) {
      touch(precedent.entry());
    }

    return new Start(nodesOf(nearby.all()), precedent);
  }

  /** Deleted nodes are taken too, so that the next entry has them for readers that see them. */
  private int[] nodesOf(List<Entry> entries) {
    int[] nodes = new int[0];
    int count = 0;
    for (Entry entry : entries) {
      nodes = ArrayUtil.grow(nodes, count + entry.ranked.length);
      long liveLeft = 2L * Pass.poolSize(request.k());
      for (int i = 0; i < entry.ranked.length && liveLeft > 0; i++) {
        nodes[count] = Ranked.node(entry.ranked[i]);
        liveLeft -= scope.get(nodes[count]) ? 1 : 0;
        count += scope.matches(nodes[count]) ? 1 : 0;
      }
    }
    return Arrays.copyOf(nodes, count);
  }

  /** Remembers what the search has found. Of an older reader's, only the recent answer is kept. */
  void learn(Outcome outcome) {
    Entry.Answer answer =
        search.ranking(seen, abstains || isPapers() ? 0 : Pass.poolSize(search.k()));
    if (answer == null) {
      return;
    }
    boolean isCurrent = memory.follows(scope.view().numbering());
    Entry entry =
        new Entry(abstains ? Signature.NONE : signature(), request, answer, outcome.wasNarrowed());
    if (isCurrent && isPapers() && outcome.plan().way() != Way.SCAN) {
      IntStream live = Arrays.stream(answer.ranked()).mapToInt(Ranked::node).filter(scope::get);
      live.findFirst().ifPresent(best -> memory.bestHits.add(bucket(), best));
    }
    boolean isKept = isCurrent && !isPapers() && !abstains && memory.entries.add(entry);
    memory.recent.add(recentKey, entry, isKept);
    memory.noteUse(1);
  }

  private BestHits.Key bucket() {
    return memory.bestHits.key(signature(), request.filter());
  }

  private Signature signature() {
    if (signature == null) {
      signature = repeated != null ? repeated : search.query.signature(memory.centre);
    }
    return signature;
  }
}
