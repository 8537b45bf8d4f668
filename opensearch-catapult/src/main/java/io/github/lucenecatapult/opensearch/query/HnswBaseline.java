package io.github.lucenecatapult.opensearch.query;

import java.util.List;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TopDocs;
import org.jspecify.annotations.Nullable;
import org.opensearch.common.settings.Setting;
import org.opensearch.index.IndexSettings;

/**
 * The latency benchmark's baseline: an index in Lucene's own HNSW behind the same field type and
 * query, so that only the vector search differs. Its setting exists only on a node that was started
 * with {@code -Dopensearch.catapult.benchmark=true}.
 */
public final class HnswBaseline {
  private static final boolean AVAILABLE = Boolean.getBoolean("opensearch.catapult.benchmark");

  private static final Setting<Boolean> SETTING =
      Setting.boolSetting(
          "index.catapult_hnsw_baseline",
          false,
          Setting.Property.IndexScope,
          Setting.Property.Final);

  private HnswBaseline() {}

  public static List<Setting<?>> settings() {
    return AVAILABLE ? List.of(SETTING) : List.of();
  }

  public static boolean isUsedBy(IndexSettings index) {
    return AVAILABLE && SETTING.get(index.getSettings());
  }

  /** Searches as the k-NN plugin does: for {@code ef_search} hits, of which it keeps k. */
  static Query query(
      String field, float[] vector, int k, @Nullable Integer efSearch, @Nullable Query filter) {
    int kept = k;
    return new KnnFloatVectorQuery(
        field, vector, efSearch == null ? k : Math.max(k, efSearch), filter) {
      @Override
      protected TopDocs mergeLeafResults(TopDocs[] perLeafResults) {
        return TopDocs.merge(kept, perLeafResults);
      }
    };
  }
}
