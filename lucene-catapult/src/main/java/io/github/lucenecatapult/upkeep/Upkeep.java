package io.github.lucenecatapult.upkeep;

import io.github.lucenecatapult.link.LinkCarrier;
import io.github.lucenecatapult.link.LinkJob;
import io.github.lucenecatapult.memory.Lineage;
import io.github.lucenecatapult.memory.Member;
import io.github.lucenecatapult.memory.Memory;
import io.github.lucenecatapult.memory.Numbering;
import io.github.lucenecatapult.memory.Overlay;
import io.github.lucenecatapult.view.Renumbering;
import io.github.lucenecatapult.view.Segment;
import io.github.lucenecatapult.view.Segment.Ancestor;
import io.github.lucenecatapult.view.View;
import java.io.IOException;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Brings a memory up to date with a reader: carries it over the merges, and links what is new. */
final class Upkeep implements Task {
  private final View view;
  private final Memory memory;
  private @Nullable LinkJob job;

  Upkeep(List<Segment> segments, Numbering numbering, Memory memory) {
    this.view = new View(segments, numbering, Overlay.NONE, false);
    this.memory = memory;
  }

  @Override
  public Memory memory() {
    return memory;
  }

  @Override
  public boolean step(Evictor evictor) throws IOException {
    Lineage.State state = memory.lineage.state();
    Numbering numbering = view.numbering();
    if (!state.numbering().equals(numbering) || memory.isSettled(numbering)) {
      return false;
    }
    boolean more = true;
    if (job == null) {
      memory.setSettled(null);
      carry(state.departed());
      job = new LinkJob(view, memory.links);
      if (view.count() > 1 || !memory.links.isEmpty()) {
        job.start();
      } else {
        memory.links.retry();
      }
    } else {
      more = job.step();
    }
    evictor.settle(memory);
    if (!more) {
      memory.setSettled(numbering);
      memory.warnIfLinksLackRoom();
    }
    return more;
  }

  private void carry(List<Member> departed) throws IOException {
    IntFunction<List<Ancestor>> ancestors = segment -> view.segment(segment).ancestors();
    EntryCarrier entries = new EntryCarrier(memory, view.numbering(), ancestors);
    List<Renumbering> renumberings = entries.inherit(memory.sources());
    for (int i = 0; i < renumberings.size(); i++) {
      Memory source = memory.sources().get(i);
      new LinkCarrier(memory.links, renumberings.get(i)).inheritEdges(source.links::of);
      memory.model.inherit(source.model);
    }
    memory.releaseSources();
    if (!departed.isEmpty()) {
      Renumbering renumbering = new Renumbering(departed, view.numbering(), ancestors);
      if (view.count() == 1
          && memory.links.all().stream().allMatch(each -> each.rows().edges() == null)) {
        memory.links.clear();
      }
      new LinkCarrier(memory.links, renumbering).carry(view);
      entries.renumber(renumbering);
      memory.lineage.release(departed);
    }
  }

  /** Whether it has yet to take its first step, which does all but the linking. */
  boolean isNew() {
    return job == null;
  }

  @Override
  public boolean hasClosedSegment() {
    return view.hasClosedSegment();
  }

  @Override
  public void end(boolean failed) {
    if (failed) {
      // The fault would recur, so the reader does without.
      memory.links.clear();
      memory.releaseSources();
      memory.lineage.release(memory.lineage.state().departed());
      memory.setSettled(view.numbering());
    }
    memory.releaseUpkeep(view.numbering());
  }
}
