package io.github.lucenecatapult.opensearch;

import io.github.lucenecatapult.CatapultRegistry;
import io.github.lucenecatapult.opensearch.action.RestRegistryAction;
import io.github.lucenecatapult.opensearch.action.TransportRegistryAction;
import io.github.lucenecatapult.opensearch.mapper.CatapultIndex;
import io.github.lucenecatapult.opensearch.mapper.VectorFieldMapper;
import io.github.lucenecatapult.opensearch.query.CatapultKnnQueryBuilder;
import io.github.lucenecatapult.opensearch.query.HnswBaseline;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.opensearch.cluster.metadata.IndexNameExpressionResolver;
import org.opensearch.cluster.node.DiscoveryNodes;
import org.opensearch.cluster.service.ClusterService;
import org.opensearch.common.settings.ClusterSettings;
import org.opensearch.common.settings.IndexScopedSettings;
import org.opensearch.common.settings.Setting;
import org.opensearch.common.settings.Settings;
import org.opensearch.common.settings.SettingsFilter;
import org.opensearch.common.unit.MemorySizeValue;
import org.opensearch.core.common.io.stream.NamedWriteableRegistry;
import org.opensearch.core.common.unit.ByteSizeValue;
import org.opensearch.core.xcontent.NamedXContentRegistry;
import org.opensearch.env.Environment;
import org.opensearch.env.NodeEnvironment;
import org.opensearch.index.IndexSettings;
import org.opensearch.index.codec.CodecServiceFactory;
import org.opensearch.index.mapper.Mapper;
import org.opensearch.plugins.ActionPlugin;
import org.opensearch.plugins.EnginePlugin;
import org.opensearch.plugins.MapperPlugin;
import org.opensearch.plugins.Plugin;
import org.opensearch.plugins.SearchPlugin;
import org.opensearch.repositories.RepositoriesService;
import org.opensearch.rest.RestController;
import org.opensearch.rest.RestHandler;
import org.opensearch.script.ScriptService;
import org.opensearch.threadpool.ThreadPool;
import org.opensearch.transport.client.Client;
import org.opensearch.watcher.ResourceWatcherService;

/** The plugin's entry point. */
public final class CatapultPlugin extends Plugin
    implements ActionPlugin, EnginePlugin, MapperPlugin, SearchPlugin {

  private static final String BUDGET_KEY = "plugins.catapult.registry.budget";

  /** The heap that each node's registry may use. It starts as the library's own default. */
  private static final Setting<ByteSizeValue> BUDGET =
      new Setting<>(
          BUDGET_KEY,
          CatapultRegistry.shared().budgetBytes() + "b",
          CatapultPlugin::parseBudget,
          Setting.Property.NodeScope,
          Setting.Property.Dynamic);

  private static ByteSizeValue parseBudget(String value) {
    ByteSizeValue budget = MemorySizeValue.parseBytesSizeValueOrHeapRatio(value, BUDGET_KEY);
    if (budget.getBytes() < 0) {
      throw new IllegalArgumentException(
          "[" + BUDGET_KEY + "] must be at least 0b, got [" + value + "]");
    }
    return budget;
  }

  private static void applyBudget(ByteSizeValue budget) {
    CatapultRegistry.shared().setBudgetBytes(budget.getBytes());
  }

  @Override
  public List<Setting<?>> getSettings() {
    List<Setting<?>> settings = new ArrayList<>(List.of(CatapultIndex.ENABLED, BUDGET));
    settings.addAll(HnswBaseline.settings());
    return settings;
  }

  @Override
  public Collection<Object> createComponents(
      Client client,
      ClusterService clusterService,
      ThreadPool threadPool,
      ResourceWatcherService resourceWatcherService,
      ScriptService scriptService,
      NamedXContentRegistry xContentRegistry,
      Environment environment,
      NodeEnvironment nodeEnvironment,
      NamedWriteableRegistry namedWriteableRegistry,
      IndexNameExpressionResolver indexNameExpressionResolver,
      Supplier<RepositoriesService> repositoriesServiceSupplier) {
    applyBudget(BUDGET.get(environment.settings()));
    clusterService
        .getClusterSettings()
        .addSettingsUpdateConsumer(BUDGET, CatapultPlugin::applyBudget);
    return List.of();
  }

  @Override
  public Optional<CodecServiceFactory> getCustomCodecServiceFactory(IndexSettings indexSettings) {
    if (!CatapultIndex.ENABLED.get(indexSettings.getSettings())) {
      return Optional.empty();
    }
    // Left to OpenSearch, two codec factories on one index are an HTTP 500 that names no setting.
    CatapultIndex.refuseKnnIndex(indexSettings.getSettings());
    if (HnswBaseline.isUsedBy(indexSettings)) {
      return Optional.empty();
    }
    return Optional.of(CatapultCodecService::new);
  }

  @Override
  public Map<String, Mapper.TypeParser> getMappers() {
    return Map.of(VectorFieldMapper.CONTENT_TYPE, VectorFieldMapper::parseMapping);
  }

  @Override
  public List<QuerySpec<?>> getQueries() {
    return List.of(
        new QuerySpec<CatapultKnnQueryBuilder>(
            CatapultKnnQueryBuilder.NAME,
            CatapultKnnQueryBuilder::new,
            CatapultKnnQueryBuilder::fromXContent));
  }

  @Override
  public List<ActionHandler<?, ?>> getActions() {
    return List.of(
        new ActionHandler<>(TransportRegistryAction.STATS, TransportRegistryAction.Stats.class),
        new ActionHandler<>(TransportRegistryAction.CLEAR, TransportRegistryAction.Clear.class));
  }

  @Override
  public List<RestHandler> getRestHandlers(
      Settings settings,
      RestController restController,
      ClusterSettings clusterSettings,
      IndexScopedSettings indexScopedSettings,
      SettingsFilter settingsFilter,
      IndexNameExpressionResolver indexNameExpressionResolver,
      Supplier<DiscoveryNodes> nodesInCluster) {
    return List.of(RestRegistryAction.stats(), RestRegistryAction.clear());
  }
}
