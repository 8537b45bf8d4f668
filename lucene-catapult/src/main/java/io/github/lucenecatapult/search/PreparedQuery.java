package io.github.lucenecatapult.search;

import io.github.lucenecatapult.quantize.Metric;
import io.github.lucenecatapult.quantize.Probe;
import io.github.lucenecatapult.quantize.Quantizer;
import io.github.lucenecatapult.quantize.Rotation;
import io.github.lucenecatapult.quantize.Vectors;
import io.github.lucenecatapult.registry.Signature;
import io.github.lucenecatapult.util.Hashes;
import java.util.Arrays;

/**
 * The part of a query's preparation that all segments share: checking, hashing and rotating. A
 * thread keeps its last query, and recognizes it by value when it comes to the next segment.
 */
final class PreparedQuery {
  private final Metric metric;
  private final Rotation rotation;
  private final float[] target;
  private final float[] unit;
  private final float[] rotated;
  private final Probe probe;
  private boolean hasTarget;
  private boolean hasHash;
  private boolean isRotated;
  private long hash;
  private float squaredNorm;

  PreparedQuery(Metric metric) {
    this.metric = metric;
    rotation = new Rotation(metric.dimension());
    target = new float[metric.dimension()];
    unit = new float[metric.dimension()];
    rotated = new float[Rotation.paddedLength(metric.dimension())];
    probe = new Probe(rotated.length);
  }

  Metric metric() {
    return metric;
  }

  void set(String field, float[] vector) {
    if (!hasTarget || !Arrays.equals(target, vector)) {
      metric.check(field, "query", vector);
      System.arraycopy(vector, 0, target, 0, target.length);
      hasTarget = true;
      hasHash = isRotated = false;
    }
  }

  void set(String field, byte[] vector) {
    metric.check(field, "query", vector);
    Vectors.widen(vector, unit);
    set(field, unit);
  }

  long hash() {
    if (!hasHash) {
      hash = Hashes.of(target);
      hasHash = true;
    }
    return hash;
  }

  Probe probe() {
    return probe;
  }

  /** Fills the probe for a segment, and tells whether codes can rank for this query. */
  boolean prepare(Quantizer quantizer) {
    if (!isRotated) {
      System.arraycopy(target, 0, unit, 0, unit.length);
      metric.normalize(unit);
      rotation.rotate(unit, rotated);
      squaredNorm = (float) Quantizer.squaredNorm(unit);
      isRotated = true;
    }
    return quantizer.prepare(rotated, squaredNorm, probe);
  }

  /** The length of the query, once prepared. */
  float length() {
    return (float) Math.sqrt(squaredNorm);
  }

  /** The signature, relative to the segment last prepared for. */
  Signature signature() {
    return new Signature(probe.centred(), probe.squaredNorm());
  }
}
