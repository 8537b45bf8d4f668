package io.github.lucenecatapult;

import io.github.lucenecatapult.codec.FlushObserver;
import io.github.lucenecatapult.util.LuceneCompat;
import java.util.Objects;
import java.util.function.Function;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.codecs.DocValuesFormat;
import org.apache.lucene.codecs.FilterCodec;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.perfield.PerFieldKnnVectorsFormat;

/**
 * Lucene's default codec, with vectors in {@link CatapultVectorsFormat}: {@code config.setCodec(new
 * CatapultCodec())}.
 *
 * <p>It keeps the name of the codec that it wraps. So a reader needs only this library on its path,
 * and the index outlives a change of Lucene's default codec.
 *
 * <p>On a Lucene other than 10.3 to 10.6, its constructors throw {@link IllegalStateException}.
 */
public final class CatapultCodec extends FilterCodec {
  private final KnnVectorsFormat vectors;
  private final DocValuesFormat docValues;

  /** Writes every vector field with {@link CatapultSettings#DEFAULT}. */
  public CatapultCodec() {
    this(CatapultSettings.DEFAULT);
  }

  /**
   * Writes every vector field with the given settings.
   *
   * @param settings how graphs are built
   */
  public CatapultCodec(CatapultSettings settings) {
    this(Codec.getDefault(), always(new CatapultVectorsFormat(settings)));
  }

  /**
   * Wraps another codec, and chooses each vector field's format.
   *
   * @param delegate writes everything but vectors; it must choose vector formats by field, as
   *     Lucene's own codecs do
   * @param formatForField gives the format for a field's name, which need not be this library's
   */
  public CatapultCodec(Codec delegate, Function<String, KnnVectorsFormat> formatForField) {
    super(delegate.getName(), delegate);
    LuceneCompat.checkVersion();
    Objects.requireNonNull(formatForField, "formatForField");
    if (!(delegate.knnVectorsFormat() instanceof PerFieldKnnVectorsFormat)) {
      throw new IllegalArgumentException(
          "codec %s does not choose vector formats by field, so it could not read this index back"
              .formatted(delegate.getName()));
    }
    docValues = new FlushObserver(delegate.docValuesFormat());
    vectors =
        new PerFieldKnnVectorsFormat() {
          @Override
          public KnnVectorsFormat getKnnVectorsFormatForField(String field) {
            return formatForField.apply(field);
          }
        };
  }

  private static Function<String, KnnVectorsFormat> always(KnnVectorsFormat format) {
    return field -> format;
  }

  @Override
  public KnnVectorsFormat knnVectorsFormat() {
    return vectors;
  }

  @Override
  public DocValuesFormat docValuesFormat() {
    return docValues;
  }
}
