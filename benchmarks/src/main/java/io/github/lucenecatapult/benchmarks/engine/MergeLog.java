package io.github.lucenecatapult.benchmarks.engine;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.lucene.index.FilterMergePolicy;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.MergeTrigger;
import org.apache.lucene.index.SegmentCommitInfo;
import org.apache.lucene.index.SegmentInfos;
import org.apache.lucene.index.TieredMergePolicy;
import org.jspecify.annotations.Nullable;

/**
 * Gives several formats the same segments. Lucene's default policy goes by bytes, so it chooses the
 * merges for one format, and they are repeated for the others. Merges run only in {@link #merge}.
 */
final class MergeLog extends FilterMergePolicy {
  /** The names of the segments that were merged after a refresh. */
  record Entry(int refresh, List<String> segments) {}

  private final @Nullable List<Entry> toRepeat;
  final List<Entry> entries = new ArrayList<>();
  private int refresh;
  private boolean merging;

  /** Repeats the given merges, or else chooses its own. */
  MergeLog(@Nullable List<Entry> toRepeat) {
    super(new TieredMergePolicy());
    this.toRepeat = toRepeat;
  }

  /** Runs the merges that follow a refresh. The writer's scheduler must be serial. */
  void merge(IndexWriter writer, boolean toOneSegment) throws IOException {
    if (toOneSegment) {
      writer.forceMerge(1);
    }
    merging = true;
    for (int before = -1; before < entries.size(); ) {
      before = entries.size();
      writer.maybeMerge();
    }
    merging = false;
    refresh++;
  }

  @Override
  public @Nullable MergeSpecification findMerges(
      MergeTrigger trigger, SegmentInfos segments, MergeContext context) throws IOException {
    if (!merging || !context.getMergingSegments().isEmpty()) {
      return null;
    }
    List<SegmentCommitInfo> chosen =
        toRepeat == null ? choose(trigger, segments, context) : repeat(toRepeat, segments);
    if (chosen.isEmpty()) {
      return null;
    }
    entries.add(new Entry(refresh, chosen.stream().map(segment -> segment.info.name).toList()));
    return only(chosen);
  }

  private List<SegmentCommitInfo> choose(
      MergeTrigger trigger, SegmentInfos segments, MergeContext context) throws IOException {
    MergeSpecification found = in.findMerges(trigger, segments, context);
    return found == null ? List.of() : found.merges.getFirst().segments;
  }

  private List<SegmentCommitInfo> repeat(List<Entry> log, SegmentInfos segments) {
    if (entries.size() == log.size() || log.get(entries.size()).refresh() != refresh) {
      return List.of();
    }
    Map<String, SegmentCommitInfo> byName = new HashMap<>();
    segments.forEach(segment -> byName.put(segment.info.name, segment));
    return log.get(entries.size()).segments().stream()
        .map(name -> Objects.requireNonNull(byName.get(name), name))
        .toList();
  }

  @Override
  public @Nullable MergeSpecification findForcedMerges(
      SegmentInfos segments,
      int most,
      Map<SegmentCommitInfo, Boolean> original,
      MergeContext context) {
    return segments.size() > most && context.getMergingSegments().isEmpty()
        ? only(segments.asList())
        : null;
  }

  @Override
  public @Nullable MergeSpecification findFullFlushMerges(
      MergeTrigger trigger, SegmentInfos segments, MergeContext context) {
    return null;
  }

  private static MergeSpecification only(List<SegmentCommitInfo> segments) {
    MergeSpecification one = new MergeSpecification();
    one.add(new OneMerge(segments));
    return one;
  }
}
