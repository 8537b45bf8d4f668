package io.github.lucenecatapult;

import io.github.lucenecatapult.effort.Goal;
import io.github.lucenecatapult.knn.Options;
import java.util.Objects;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.jspecify.annotations.Nullable;

/**
 * Tunes one query, as the last argument of Lucene's own {@code KnnFloatVectorQuery} or {@code
 * KnnByteVectorQuery}. Immutable: start from {@link #DEFAULT}, which is also how a query without
 * this strategy behaves.
 */
public final class CatapultSearchStrategy extends KnnSearchStrategy {
  /** The widest beam that can be asked for. A larger k still widens the beam to k. */
  public static final int MAX_BEAM_WIDTH = 100_000;

  /**
   * A {@linkplain #withTargetRecall target recall} of 0.92, with a minimum beam width, so that easy
   * queries get more, and a maximum, so that very hard ones may get less; learning on; and {@link
   * CatapultMode#NEIGHBORHOOD} unless the system property {@code lucene.catapult.mode} names
   * another mode.
   */
  public static final CatapultSearchStrategy DEFAULT =
      new CatapultSearchStrategy(Goal.DEFAULT, SystemDefaults.mode(), true);

  /** No sample could tell a higher recall from this one. */
  private static final double MAX_TARGET_RECALL = 0.999;

  private final Goal goal;
  private final CatapultMode mode;
  private final boolean learning;
  private final Options options;

  private CatapultSearchStrategy(Goal goal, CatapultMode mode, boolean learning) {
    this.goal = goal;
    this.mode = mode;
    this.learning = learning;
    this.options = new Options(goal, Options.Mode.valueOf(mode.name()), learning);
  }

  /**
   * Asks for a mean recall at the query's k, in place of a {@linkplain #withBeamWidth beam width}.
   * A small share of the queries is held against the true hits, and the beam is kept as narrow as
   * the target allows. Where nothing can be measured, as in {@link CatapultMode#OFF}, the beam has
   * the width that meets the target on typical text embeddings.
   *
   * @param targetRecall above 0 and at most 1; anything above 0.999 stands for that
   * @return the changed copy
   * @see CatapultRegistry.FieldStats#recall
   */
  public CatapultSearchStrategy withTargetRecall(double targetRecall) {
    if (!(targetRecall > 0 && targetRecall <= 1)) {
      throw new IllegalArgumentException(
          "targetRecall must be above 0 and at most 1, got " + targetRecall);
    }
    float target = (float) Math.min(targetRecall, MAX_TARGET_RECALL);
    return new CatapultSearchStrategy(Goal.ofRecall(target), mode, learning);
  }

  /**
   * Sets the effort of a search, in place of a {@linkplain #withTargetRecall target recall}. Wider
   * gives higher recall and takes longer. The beam is never narrower than k. A walk may end sooner
   * for an easy query, and go on longer for a hard one.
   *
   * @param beamWidth from 1 to {@link #MAX_BEAM_WIDTH}
   * @return the changed copy
   */
  public CatapultSearchStrategy withBeamWidth(int beamWidth) {
    Ranges.check("beamWidth", beamWidth, 1, MAX_BEAM_WIDTH);
    return new CatapultSearchStrategy(Goal.ofWidth(beamWidth), mode, learning);
  }

  /**
   * Sets how the query uses what earlier queries found.
   *
   * @param mode the mode
   * @return the changed copy
   */
  public CatapultSearchStrategy withMode(CatapultMode mode) {
    return new CatapultSearchStrategy(goal, Objects.requireNonNull(mode, "mode"), learning);
  }

  /**
   * Sets whether the query adds to the registry. Without learning it still uses catapults, and
   * gives the same hits for as long as the index and the registry stay as they are.
   *
   * @param learning false to leave the registry untouched
   * @return the changed copy
   */
  public CatapultSearchStrategy withLearning(boolean learning) {
    return new CatapultSearchStrategy(goal, mode, learning);
  }

  /** The options that a query's strategy stands for, whatever kind it is. */
  static Options optionsOf(@Nullable KnnSearchStrategy strategy) {
    return strategy instanceof CatapultSearchStrategy own ? own.options : DEFAULT.options;
  }

  @Override
  public void nextVectorsBlock() {}

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof CatapultSearchStrategy that && options.equals(that.options);
  }

  @Override
  public int hashCode() {
    return Objects.hash(goal, mode.name(), learning);
  }

  @Override
  public String toString() {
    Object target = goal.isDefault() ? "default" : goal.target();
    String effort = goal.hasTarget() ? "targetRecall=" + target : "beamWidth=" + goal.width();
    return "CatapultSearchStrategy(%s, mode=%s, learning=%s)".formatted(effort, mode, learning);
  }
}
