package io.github.lucenecatapult.opensearch.query;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotEquals;

import io.github.lucenecatapult.CatapultMode;
import io.github.lucenecatapult.opensearch.CatapultPlugin;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.junit.Test;
import org.opensearch.common.io.stream.BytesStreamOutput;
import org.opensearch.common.settings.Settings;
import org.opensearch.common.xcontent.json.JsonXContent;
import org.opensearch.core.common.io.stream.NamedWriteableAwareStreamInput;
import org.opensearch.core.common.io.stream.NamedWriteableRegistry;
import org.opensearch.core.common.io.stream.StreamInput;
import org.opensearch.core.xcontent.DeprecationHandler;
import org.opensearch.core.xcontent.NamedXContentRegistry;
import org.opensearch.core.xcontent.XContentParser;
import org.opensearch.index.query.AbstractQueryBuilder;
import org.opensearch.index.query.QueryBuilder;
import org.opensearch.index.query.QueryBuilders;
import org.opensearch.search.SearchModule;

/** A query must mean the same after it has travelled to another node or been printed. */
public class CatapultKnnQueryBuilderTest {
  private static final SearchModule SEARCH =
      new SearchModule(Settings.EMPTY, List.of(new CatapultPlugin()));

  private static final List<CatapultMode> MODES = List.of(CatapultMode.values());

  private final Random random = new Random(7);

  private <T> T orNull(T value) {
    return random.nextBoolean() ? value : null;
  }

  private CatapultKnnQueryBuilder randomQuery() {
    int kind = random.nextInt(3);
    KnnParameters parameters =
        new KnnParameters(
            kind == 0 ? Integer.valueOf(random.nextInt(1, KnnParameters.MAX_K)) : null,
            kind == 1 ? Float.valueOf(random.nextFloat(0.1f, 2)) : null,
            kind == 2 ? Float.valueOf(random.nextFloat(-2, 2)) : null,
            kind == 0 ? orNull(random.nextInt(1, 1000)) : null,
            orNull(random.nextFloat(1, 100)),
            orNull(MODES.get(random.nextInt(MODES.size()))),
            random.nextBoolean(),
            random.nextBoolean(),
            random.nextBoolean());
    float[] vector = new float[random.nextInt(1, 300)];
    for (int i = 0; i < vector.length; i++) {
      vector[i] = (float) random.nextGaussian();
    }
    return new CatapultKnnQueryBuilder(
            "field", vector, parameters, orNull(QueryBuilders.termQuery("color", "red")))
        .boost(random.nextFloat(5))
        .queryName(orNull("name"));
  }

  @Test
  public void survivesTheWire() throws IOException {
    NamedWriteableRegistry registry = new NamedWriteableRegistry(SEARCH.getNamedWriteables());
    for (int i = 0; i < 200; i++) {
      QueryBuilder query = randomQuery();
      try (BytesStreamOutput out = new BytesStreamOutput()) {
        out.writeNamedWriteable(query);
        StreamInput in = new NamedWriteableAwareStreamInput(out.bytes().streamInput(), registry);
        QueryBuilder copy = in.readNamedWriteable(QueryBuilder.class);
        assertEquals(query, copy);
        assertEquals(query.hashCode(), copy.hashCode());
        assertNotEquals(query, randomQuery());
      }
    }
  }

  @Test
  public void survivesJson() throws IOException {
    NamedXContentRegistry registry = new NamedXContentRegistry(SEARCH.getNamedXContents());
    for (int i = 0; i < 200; i++) {
      QueryBuilder query = randomQuery();
      try (XContentParser parser =
          JsonXContent.jsonXContent.createParser(
              registry, DeprecationHandler.THROW_UNSUPPORTED_OPERATION, query.toString())) {
        assertEquals(query, AbstractQueryBuilder.parseInnerQueryBuilder(parser));
      }
    }
  }

  @Test
  public void aPushedDownFilterJoinsTheQuerysOwn() {
    KnnParameters k = new KnnParameters(3, null, null, null, null, null, true, false, false);
    float[] vector = {1, 2};
    QueryBuilder own = QueryBuilders.termQuery("color", "red");
    QueryBuilder extra = QueryBuilders.termQuery("size", "big");
    QueryBuilder both = QueryBuilders.boolQuery().filter(own).filter(extra);
    assertEquals(
        new CatapultKnnQueryBuilder("v", vector, k, both).boost(2),
        new CatapultKnnQueryBuilder("v", vector, k, own).boost(2).filter(extra));
  }
}
