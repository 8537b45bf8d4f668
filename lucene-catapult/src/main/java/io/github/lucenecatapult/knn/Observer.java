package io.github.lucenecatapult.knn;

import io.github.lucenecatapult.effort.Kind;
import io.github.lucenecatapult.effort.Losses;
import io.github.lucenecatapult.effort.Way;
import io.github.lucenecatapult.memory.Memory;
import io.github.lucenecatapult.registry.Registry;
import io.github.lucenecatapult.search.Found;
import io.github.lucenecatapult.search.Scope;
import io.github.lucenecatapult.search.Search;
import io.github.lucenecatapult.search.Target;
import io.github.lucenecatapult.upkeep.Audit;
import io.github.lucenecatapult.upkeep.Lesson;
import io.github.lucenecatapult.upkeep.Observation;

/** Tells the maintainer how a search for the best k went, and hands it a sample to audit. */
record Observer(
    Registry registry, Memory memory, Scope scope, Target target, Widths widths, int fullWidth) {
  /** For a search that was answered in this way, from these entry points. */
  void observe(Search search, Way way, Catapults.Start start, Precedent.Judgement judgement) {
    Lesson lesson =
        way.isTuned() && !scope.isFiltered()
            ? Lesson.of(memory, scope.view(), search.beam(), fullWidth)
            : null;
    if (lesson != null) {
      registry.maintainer().teach(lesson);
    }
    if (widths.kind().goal().hasTarget() || judgement.near() != null) {
      measure(search.found(), way, start, judgement);
    }
  }

  private void measure(Found found, Way way, Catapults.Start start, Precedent.Judgement judgement) {
    if (!found.isAtMost(widths.k())) {
      // A collector that groups its hits, behind a wrapper that hid that.
      return;
    }
    Kind near = judgement.near();
    Precedent precedent = start.precedent();
    if (near != null && way == Way.NARROWED) {
      sample(near, found, start, judgement.effort().width());
    } else if (near != null && precedent != null && found.nodes().length > 0) {
      Losses losses = precedent.losses(found, scope.view(), fullWidth);
      registry.maintainer().observe(new Observation(memory, near, fullWidth, 0, 0, losses));
    }
    if (widths.kind().goal().hasTarget()) {
      Kind kind = way == Way.NARROWED ? widths.kind().narrowed() : widths.kind().by(way);
      registry
          .maintainer()
          .observe(
              new Observation(
                  memory, kind, fullWidth, found.lateness(fullWidth), found.floor(), null));
      sample(kind, found, start, fullWidth);
    }
  }

  /** The draw knows nothing of the query, so each kind's audits are an even sample of it. */
  private void sample(Kind kind, Found found, Catapults.Start start, int width) {
    if (memory.draw() % widths.advice().auditInterval(kind) == 0) {
      Audit.Subject subject =
          new Audit.Subject(
              scope.view(),
              scope.detached(),
              target.copy(),
              widths.k(),
              start.entryPoints(),
              width,
              fullWidth,
              found);
      registry.maintainer().audit(new Audit(memory, kind, subject, registry.indexes().buffers()));
    }
  }
}
