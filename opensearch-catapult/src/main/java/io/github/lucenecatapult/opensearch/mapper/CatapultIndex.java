package io.github.lucenecatapult.opensearch.mapper;

import org.opensearch.common.settings.Setting;
import org.opensearch.common.settings.Settings;

/**
 * The setting by which an index opts in to the catapult codec. Under any other codec a vector field
 * would be written as HNSW without a word, so the field type insists on it.
 */
public final class CatapultIndex {
  /** Fixed at creation, since a mapping that relies on it cannot be taken back. */
  public static final Setting<Boolean> ENABLED =
      Setting.boolSetting(
          "index.catapult",
          false,
          Setting.Property.IndexScope,
          Setting.Property.Final,
          Setting.Property.UnmodifiableOnRestore);

  private CatapultIndex() {}

  /** Throws if the k-NN plugin would also supply this index's codec. */
  public static void refuseKnnIndex(Settings indexSettings) {
    if (indexSettings.getAsBoolean("index.knn", false)) {
      throw new IllegalArgumentException(
          "[index.knn: true] cannot be combined with [index.catapult] or [catapult_vector], because"
              + " an index has one codec: remove [index.knn] and set [index.catapult: true], and"
              + " keep any [knn_vector] fields in another index");
    }
  }

  static void requireEnabled(Settings indexSettings, String field) {
    refuseKnnIndex(indexSettings);
    if (!ENABLED.get(indexSettings)) {
      throw new IllegalArgumentException(
          "field ["
              + field
              + "] of type [catapult_vector] needs [index.catapult: true] in the settings with"
              + " which the index is created");
    }
  }
}
