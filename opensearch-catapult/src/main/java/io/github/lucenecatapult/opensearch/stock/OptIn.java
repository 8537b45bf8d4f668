package io.github.lucenecatapult.opensearch.stock;

import io.github.lucenecatapult.opensearch.mapper.CatapultIndex;
import java.util.function.Supplier;
import org.opensearch.action.admin.indices.create.CreateIndexRequest;
import org.opensearch.cluster.metadata.Metadata;
import org.opensearch.cluster.metadata.MetadataIndexTemplateService;
import org.opensearch.cluster.service.ClusterService;
import org.opensearch.common.settings.Setting;
import org.opensearch.common.settings.Settings;
import org.opensearch.index.shard.IndexSettingProvider;

/** Decides whether an index that is about to be created opts in. */
public final class OptIn implements IndexSettingProvider {
  /** Gives {@code index.catapult} to each new index with {@code index.knn}. */
  public static final Setting<Boolean> BY_DEFAULT =
      Setting.boolSetting(
          "plugins.catapult.default", false, Setting.Property.NodeScope, Setting.Property.Dynamic);

  /** OpenSearch asks for this provider before it hands out the service. */
  private final Supplier<ClusterService> cluster;

  public OptIn(Supplier<ClusterService> cluster) {
    this.cluster = cluster;
  }

  /** The index's own settings and its templates' take precedence over these. */
  @Override
  public Settings getAdditionalIndexSettings(String index, boolean dataStream, Settings asked) {
    return CatapultIndex.isKnn(asked) && cluster.get().getClusterSettings().get(BY_DEFAULT)
        ? Settings.builder().put(CatapultIndex.ENABLED.getKey(), true).build()
        : Settings.EMPTY;
  }

  boolean appliesTo(CreateIndexRequest request) {
    Metadata metadata = cluster.get().state().metadata();
    String template = MetadataIndexTemplateService.findV2Template(metadata, request.index(), false);
    Settings templated =
        template != null
            ? MetadataIndexTemplateService.resolveSettings(metadata, template)
            : MetadataIndexTemplateService.resolveSettings(
                MetadataIndexTemplateService.findV1Templates(metadata, request.index(), null));
    Settings asked =
        Settings.builder()
            .put(templated)
            .put(IndexRequestFilter.normalized(request.settings()))
            .build();
    return CatapultIndex.isStock(
        Settings.builder()
            .put(getAdditionalIndexSettings(request.index(), false, asked))
            .put(asked)
            .build());
  }
}
