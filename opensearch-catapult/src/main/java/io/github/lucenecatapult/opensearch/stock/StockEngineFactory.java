package io.github.lucenecatapult.opensearch.stock;

import io.github.lucenecatapult.CatapultCodec;
import io.github.lucenecatapult.CatapultVectorsFormat;
import io.github.lucenecatapult.opensearch.mapper.CatapultIndex;
import io.github.lucenecatapult.opensearch.mapper.StockField;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.perfield.PerFieldKnnVectorsFormat;
import org.apache.lucene.index.FieldInfos;
import org.apache.lucene.index.SegmentCommitInfo;
import org.apache.lucene.index.SegmentInfo;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.opensearch.index.IndexSettings;
import org.opensearch.index.codec.CodecService;
import org.opensearch.index.engine.Engine;
import org.opensearch.index.engine.EngineConfig;
import org.opensearch.index.engine.EngineCreationFailureException;
import org.opensearch.index.engine.EngineFactory;
import org.opensearch.index.engine.InternalEngineFactory;
import org.opensearch.index.engine.NRTReplicationEngineFactory;
import org.opensearch.index.mapper.DocumentMapper;

/**
 * OpenSearch's own engine, with the k-NN plugin's codec wrapped. An index may have only one codec
 * service factory, and that plugin has taken it.
 */
public final class StockEngineFactory implements EngineFactory {
  private static final Logger LOG = LogManager.getLogger(StockEngineFactory.class);

  private final EngineFactory usual;

  private StockEngineFactory(EngineFactory usual) {
    this.usual = usual;
  }

  /** Repeats OpenSearch's choice of engine, which it does not make once a plugin offers one. */
  public static Optional<EngineFactory> of(IndexSettings index) {
    if (!CatapultIndex.isStock(index.getSettings())
        || index.isRemoteSnapshot()
        || CatapultIndex.hasOtherEngine(index)) {
      return Optional.empty();
    }
    boolean copiesSegments = index.isSegRepEnabledOrRemoteNode() || index.isAssignedOnRemoteNode();
    return Optional.of(
        new StockEngineFactory(
            copiesSegments ? new NRTReplicationEngineFactory() : new InternalEngineFactory()));
  }

  @Override
  public Engine newReadWriteEngine(EngineConfig config) {
    List<FieldInfos> committed = committedSegments(config);
    CodecService wrapping =
        new CodecService(null, config.getIndexSettings(), LOG, List.of()) {
          @Override
          public Codec codec(String name) {
            Codec theirs = config.getCodec();
            return new CatapultCodec(theirs, field -> format(config, committed, theirs, field));
          }
        };
    return usual.newReadWriteEngine(config.toBuilder().codecService(wrapping).build());
  }

  /** Reads the mapping on each call, because fields can be added while the shard is open. */
  private static KnnVectorsFormat format(
      EngineConfig config, List<FieldInfos> committed, Codec theirs, String name) {
    DocumentMapper mapping = config.getDocumentMapperForTypeSupplier().get().getDocumentMapper();
    StockField field = StockField.of(mapping.mappers().getMapper(name), config.getIndexSettings());
    return field != null && field.in(committed) instanceof StockField.Served served
        ? new CatapultVectorsFormat(served.settings(config.getIndexSettings()))
        : ((PerFieldKnnVectorsFormat) theirs.knnVectorsFormat()).getKnnVectorsFormatForField(name);
  }

  private static List<FieldInfos> committedSegments(EngineConfig config) {
    try {
      List<FieldInfos> segments = new ArrayList<>();
      for (SegmentCommitInfo segment : config.getStore().readLastCommittedSegmentsInfo()) {
        segments.add(readFields(segment.info));
      }
      return segments;
    } catch (IOException e) {
      throw new EngineCreationFailureException(
          config.getShardId(), "failed to read the fields of the segments", e);
    }
  }

  private static FieldInfos readFields(SegmentInfo segment) throws IOException {
    Codec codec = segment.getCodec();
    try (Directory compound =
        segment.getUseCompoundFile()
            ? codec.compoundFormat().getCompoundReader(segment.dir, segment)
            : null) {
      return codec
          .fieldInfosFormat()
          .read(compound == null ? segment.dir : compound, segment, "", IOContext.READONCE);
    }
  }
}
