package io.github.lucenecatapult.opensearch.mapper;

import io.github.lucenecatapult.CatapultSettings;
import io.github.lucenecatapult.CatapultVectorsFormat;
import io.github.lucenecatapult.opensearch.source.SourceCodec;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.apache.lucene.index.VectorEncoding;
import org.opensearch.core.xcontent.XContentParser;
import org.opensearch.index.mapper.FieldMapper;
import org.opensearch.index.mapper.KeywordFieldMapper;
import org.opensearch.index.mapper.Mapper;
import org.opensearch.index.mapper.MapperParsingException;
import org.opensearch.index.mapper.MappingLookup;
import org.opensearch.index.mapper.ObjectMapper;
import org.opensearch.index.mapper.ParametrizedFieldMapper;
import org.opensearch.index.mapper.ParseContext;

/** Parses the mapping of a {@code catapult_vector} field, and its values in documents. */
public final class VectorFieldMapper extends ParametrizedFieldMapper {
  public static final String CONTENT_TYPE = "catapult_vector";

  private static final String NO_LABEL_FIELD = "";

  private VectorFieldMapper(String simpleName, VectorFieldType type) {
    super(simpleName, type, MultiFields.empty(), CopyTo.empty());
  }

  /** The field type's {@link Mapper.TypeParser}. */
  public static Mapper.Builder<?> parseMapping(
      String name, Map<String, Object> node, Mapper.TypeParser.ParserContext context) {
    CatapultIndex.requireOwn(context.getSettings(), name);
    if (node.containsKey("method")) {
      throw badMapping(
          name,
          "has no [method]: put [space_type] beside [dimension], and tune the graph with"
              + " [max_degree], [build_beam_width] and [alpha]");
    }
    // Both would hand the value to a second mapper, and an array can be read only once.
    if (node.containsKey("fields") || node.containsKey("copy_to") || context.isWithinMultiField()) {
      throw badMapping(name, "cannot be used with [fields] or [copy_to]");
    }
    if (!node.containsKey("dimension")) {
      throw badMapping(name, "needs a [dimension]");
    }
    VectorBuilder builder = new VectorBuilder(name);
    builder.parse(name, context, node);
    return builder;
  }

  private static MapperParsingException badMapping(String name, String problem) {
    return new MapperParsingException(
        "field [" + name + "] of type [" + CONTENT_TYPE + "] " + problem);
  }

  @Override
  public VectorFieldType fieldType() {
    return (VectorFieldType) super.fieldType();
  }

  @Override
  protected String contentType() {
    return CONTENT_TYPE;
  }

  @Override
  public ParametrizedFieldMapper.Builder getMergeBuilder() {
    return new VectorBuilder(simpleName()).init(this);
  }

  @Override
  protected void doValidate(MappingLookup mappers) {
    String scope = mappers.getNestedScope(name());
    ObjectMapper nested = scope == null ? null : mappers.objectMappers().get(scope);
    if (nested != null
        && (nested.nested().isIncludeInParent() || nested.nested().isIncludeInRoot())) {
      throw badMapping(
          name(), "holds one vector a document, so cannot be included in a parent or the root");
    }
    String labelField = labelField();
    if (labelField.equals(NO_LABEL_FIELD)) {
      return;
    }
    // A label field without such doc values would build no labels, and nothing would say so.
    if (!(mappers.getMapper(labelField) instanceof KeywordFieldMapper label)
        || !label.fieldType().hasDocValues()
        || !Objects.equals(scope, mappers.getNestedScope(labelField))) {
      throw badMapping(
          name(),
          "needs its [label_field] to be the full name of a keyword field with doc values, at the"
              + " same level of nesting; ["
              + labelField
              + "] is not");
    }
  }

  private String labelField() {
    return fieldType().settings().labelFields().getOrDefault(name(), NO_LABEL_FIELD);
  }

  @Override
  public boolean parsesArrayValue() {
    return true;
  }

  /** The inherited method buries the cause under a preview of a value that is already consumed. */
  @Override
  public void parse(ParseContext context) throws IOException {
    try {
      parseCreateField(context);
    } catch (IllegalArgumentException e) {
      throw new MapperParsingException(e.getMessage(), e);
    }
  }

  @Override
  protected void parseCreateField(ParseContext context) throws IOException {
    if (context.parser().currentToken() == XContentParser.Token.VALUE_NULL) {
      return;
    }
    if (context.doc().getByKey(name()) != null) {
      throw VectorParser.invalid(
          name(), "is given twice; map its object as [nested] to keep several in one document");
    }
    float[] vector =
        context.parser().currentToken() == XContentParser.Token.VALUE_STRING
            ? VectorParser.decode(context.parser().text(), fieldType())
            : VectorParser.parse(context.parser(), name());
    context.doc().addWithKey(name(), fieldType().toLuceneField(vector));
    SourceCodec.markIndexed(context.doc()::add, name(), vector.length);
  }

  private static final class VectorBuilder extends ParametrizedFieldMapper.Builder {
    private static final CatapultSettings DEFAULTS = CatapultSettings.DEFAULT;

    private final Parameter<Integer> dimension =
        Parameter.intParam("dimension", false, m -> type(m).dimension(), 0);
    private final Parameter<String> spaceType =
        Parameter.restrictedStringParam(
            "space_type",
            false,
            m -> type(m).space().toString(),
            "l2",
            "cosinesimil",
            "innerproduct");
    private final Parameter<String> dataType =
        Parameter.restrictedStringParam(
            "data_type", false, m -> type(m).holdsBytes() ? "byte" : "float", "float", "byte");
    private final Parameter<String> labelField =
        Parameter.stringParam(
            "label_field", false, m -> ((VectorFieldMapper) m).labelField(), NO_LABEL_FIELD);
    private final Parameter<Integer> maxDegree =
        Parameter.intParam(
            "max_degree", false, m -> type(m).settings().maxDegree(), DEFAULTS.maxDegree());
    private final Parameter<Integer> buildBeamWidth =
        Parameter.intParam(
            "build_beam_width",
            false,
            m -> type(m).settings().buildBeamWidth(),
            DEFAULTS.buildBeamWidth());
    private final Parameter<Float> alpha =
        Parameter.floatParam("alpha", false, m -> type(m).settings().alpha(), DEFAULTS.alpha());
    private final Parameter<Integer> codeBits =
        Parameter.intParam(
            "code_bits", false, m -> type(m).settings().codeBits(), DEFAULTS.codeBits());
    private final Parameter<Integer> vectorBits =
        Parameter.intParam(
            "vector_bits", false, m -> type(m).settings().vectorBits(), DEFAULTS.vectorBits());
    private final Parameter<Map<String, String>> meta = Parameter.metaParam();

    VectorBuilder(String name) {
      super(name);
    }

    private static VectorFieldType type(FieldMapper mapper) {
      return ((VectorFieldMapper) mapper).fieldType();
    }

    @Override
    protected List<Parameter<?>> getParameters() {
      return List.of(
          dimension,
          spaceType,
          dataType,
          labelField,
          maxDegree,
          buildBeamWidth,
          alpha,
          codeBits,
          vectorBits,
          meta);
    }

    @Override
    public VectorFieldMapper build(BuilderContext context) {
      String fullName = buildFullName(context);
      int max = CatapultVectorsFormat.MAX_DIMENSIONS;
      if (dimension.get() < 1 || dimension.get() > max) {
        throw badMapping(
            fullName, "needs a [dimension] in [1, " + max + "], got [" + dimension.get() + "]");
      }
      return new VectorFieldMapper(
          name,
          new VectorFieldType(
              fullName,
              dimension.get(),
              SpaceType.valueOf(spaceType.get().toUpperCase(Locale.ROOT)),
              dataType.get().equals("byte") ? VectorEncoding.BYTE : VectorEncoding.FLOAT32,
              settings(fullName),
              meta.get()));
    }

    private CatapultSettings settings(String fullName) {
      CatapultSettings settings = DEFAULTS;
      try {
        settings = settings.withCodeBits(codeBits.get()).withVectorBits(vectorBits.get());
      } catch (IllegalArgumentException e) {
        throw badMapping(fullName, "has a bad number of bits: " + e.getMessage());
      }
      try {
        settings =
            settings
                .withMaxDegree(maxDegree.get())
                .withBuildBeamWidth(buildBeamWidth.get())
                .withAlpha(alpha.get());
        return labelField.get().equals(NO_LABEL_FIELD)
            ? settings
            : settings.withLabelField(fullName, labelField.get());
      } catch (IllegalArgumentException e) {
        throw badMapping(fullName, "has a bad graph setting: " + e.getMessage());
      }
    }
  }
}
