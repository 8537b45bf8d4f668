package io.github.lucenecatapult.examples;

import io.github.lucenecatapult.CatapultCodec;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.codecs.perfield.PerFieldKnnVectorsFormat;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.FilterMergePolicy;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.MergePolicy;
import org.apache.lucene.index.SegmentCommitInfo;
import org.apache.lucene.index.SegmentInfos;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;

/** Rewrites an index from Lucene's HNSW to Catapult and back, from the vectors that it holds. */
public final class Migration {
  private Migration() {}

  public static void main(String[] args) throws IOException {
    Sample.inTemporaryFolder(
        folder -> {
          try (Directory directory = FSDirectory.open(folder)) {
            Sample.index(directory, new IndexWriterConfig(), 0, 1000);
            System.out.println(formats(directory));
            migrateIn(directory);
            System.out.println(formats(directory));
            migrateOut(directory);
            System.out.println(formats(directory));
          }
        });
  }

  static void migrateIn(Directory directory) throws IOException {
    rewrite(directory, new IndexWriterConfig().setCodec(new CatapultCodec()));
  }

  static void migrateOut(Directory directory) throws IOException {
    rewrite(directory, new IndexWriterConfig().setCodec(Codec.getDefault()));
  }

  /** Rewrites every segment with the configuration's codec, and commits. */
  static void rewrite(Directory directory, IndexWriterConfig config) throws IOException {
    config.setOpenMode(IndexWriterConfig.OpenMode.APPEND);
    config.setMergePolicy(new RewriteEverySegment(config.getMergePolicy()));
    try (IndexWriter writer = new IndexWriter(directory, config)) {
      writer.forceMerge(Integer.MAX_VALUE);
    }
  }

  /** Makes a forced merge rewrite each segment by itself, once. */
  static final class RewriteEverySegment extends FilterMergePolicy {
    RewriteEverySegment(MergePolicy policy) {
      super(policy);
    }

    @Override
    public MergeSpecification findForcedMerges(
        SegmentInfos segments,
        int maxSegments,
        Map<SegmentCommitInfo, Boolean> isOriginal,
        MergeContext context) {
      MergeSpecification merges = new MergeSpecification();
      for (SegmentCommitInfo segment : segments) {
        if (isOriginal.getOrDefault(segment, false)
            && !context.getMergingSegments().contains(segment)) {
          merges.add(new OneMerge(List.of(segment)));
        }
      }
      return merges;
    }
  }

  /** The name of the vector format in each segment. */
  static List<String> formats(Directory directory) throws IOException {
    try (DirectoryReader reader = DirectoryReader.open(directory)) {
      return reader.leaves().stream()
          .map(leaf -> leaf.reader().getFieldInfos().fieldInfo("embedding"))
          .map(field -> field.getAttribute(PerFieldKnnVectorsFormat.PER_FIELD_FORMAT_KEY))
          .toList();
    }
  }
}
