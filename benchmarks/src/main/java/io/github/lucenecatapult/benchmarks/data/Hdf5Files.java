package io.github.lucenecatapult.benchmarks.data;

import io.github.lucenecatapult.benchmarks.support.BadInputException;
import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.exceptions.HdfException;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.util.IOFunction;

/** Reads the HDF5 layout of ann-benchmarks: "train", "test", and the attribute "distance". */
final class Hdf5Files {
  /** Deflate cannot do better than about 1,032 to 1. */
  private static final int MAX_COMPRESSION = 1100;

  private static final int SLICE_VALUES = 1 << 24;

  private Hdf5Files() {}

  static boolean handles(Path file) {
    return List.of("hdf5", "h5").contains(VectorFiles.extension(file));
  }

  static float[][] read(Path file, String name) throws IOException {
    return open(
        file,
        hdf -> {
          if (!(hdf.getChild(name) instanceof Dataset dataset)) {
            throw VectorFiles.bad(
                file, "no dataset '" + name + "'; it has " + hdf.getChildren().keySet());
          }
          return VectorFiles.requireFinite(file, rows(file, dataset));
        });
  }

  /** The similarity that the file names, if it names one. */
  static Optional<VectorSimilarityFunction> similarity(Path file) throws IOException {
    return open(
        file,
        hdf -> {
          Attribute distance = hdf.getAttribute("distance");
          if (distance == null) {
            return Optional.empty();
          }
          return Optional.of(
              switch (String.valueOf(distance.getData())) {
                case "angular", "cosine" -> VectorSimilarityFunction.COSINE;
                case "euclidean" -> VectorSimilarityFunction.EUCLIDEAN;
                case "dot", "ip" -> VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT;
                default ->
                    throw VectorFiles.bad(
                        file,
                        "Lucene has no distance '%s'; pick one with --similarity"
                            .formatted(distance.getData()));
              });
        });
  }

  private static <T> T open(Path file, IOFunction<HdfFile, T> reader) throws IOException {
    VectorFiles.requireFile(file);
    try (HdfFile hdf = new HdfFile(file)) {
      // The library would read the missing end of a dataset without complaint.
      long claimed = hdf.getHdfBackingStorage().getSuperblock().getEndOfFileAddress();
      if (claimed > Files.size(file)) {
        throw VectorFiles.bad(
            file,
            "truncated: the header claims %,d bytes, but the file has %,d"
                .formatted(claimed, Files.size(file)));
      }
      return reader.apply(hdf);
    } catch (HdfException
        | IllegalArgumentException
        | IndexOutOfBoundsException
        | ArithmeticException
        | BufferUnderflowException e) {
      throw new BadInputException(file + ": truncated, or not HDF5 (" + e.getMessage() + ")", e);
    }
  }

  private static float[][] rows(Path file, Dataset dataset) throws IOException {
    int[] shape = dataset.getDimensions();
    if (shape.length != 2 || !List.of(float.class, double.class).contains(dataset.getJavaType())) {
      throw VectorFiles.bad(file, "'" + dataset.getName() + "' must be a table of floats");
    }
    long room = Files.size(file) * (dataset.getFilters().isEmpty() ? 1 : MAX_COMPRESSION);
    if ((double) shape[0] * shape[1] * dataset.getDataType().getSize() > (double) room) {
      throw VectorFiles.bad(
          file,
          "truncated: the header claims %,d rows of %,d dimensions, but the file has %,d bytes"
              .formatted(shape[0], shape[1], Files.size(file)));
    }
    VectorFiles.requireShape(file, shape[0], shape[1]);
    float[][] rows = new float[shape[0]][];
    // The library maps at most 2 GiB at once, and slices only what is not stored in chunks.
    int step = dataset instanceof ContiguousDataset ? SLICE_VALUES / shape[1] : shape[0];
    for (int from = 0; from < rows.length; from += step) {
      int[] size = {Math.min(step, rows.length - from), shape[1]};
      Object slice =
          step >= rows.length ? dataset.getData() : dataset.getData(new long[] {from, 0}, size);
      if (!(slice instanceof Object[] values)) {
        throw VectorFiles.bad(file, "'" + dataset.getName() + "' holds no data");
      }
      for (int i = 0; i < values.length; i++) {
        rows[from + i] = values[i] instanceof double[] wide ? narrow(wide) : (float[]) values[i];
      }
    }
    return rows;
  }

  private static float[] narrow(double[] wide) {
    float[] row = new float[wide.length];
    for (int i = 0; i < row.length; i++) {
      row[i] = (float) wide[i];
    }
    return row;
  }
}
