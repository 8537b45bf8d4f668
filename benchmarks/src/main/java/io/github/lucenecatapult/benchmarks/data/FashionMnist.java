package io.github.lucenecatapult.benchmarks.data;

import io.github.lucenecatapult.benchmarks.support.BadInputException;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPInputStream;

/** Fashion-MNIST in its original IDX files: 60,000 images to index, and 10,000 as queries. */
final class FashionMnist {
  private static final int IMAGES_MAGIC = 2051;
  private static final int SIDE = 28;

  private FashionMnist() {}

  static float[][] documents(Path folder) {
    return images(folder.resolve("train-images-idx3-ubyte.gz"));
  }

  static float[][] queries(Path folder) {
    return images(folder.resolve("t10k-images-idx3-ubyte.gz"));
  }

  private static float[][] images(Path file) {
    if (!Files.isRegularFile(file)) {
      throw Source.bad(
          file,
          "no such file. Install Debian's dataset-fashion-mnist, or give --fashion=DIR the folder"
              + " of Fashion-MNIST's .gz files");
    }
    try (InputStream raw = Files.newInputStream(file);
        DataInputStream in = new DataInputStream(new GZIPInputStream(raw, 1 << 16))) {
      int magic = in.readInt();
      int count = in.readInt();
      if (magic != IMAGES_MAGIC || count < 1 || in.readInt() != SIDE || in.readInt() != SIDE) {
        throw Source.bad(file, "not an IDX file of 28 by 28 images");
      }
      List<float[]> images = new ArrayList<>(); // Grown as rows arrive: the count may be false.
      byte[] pixels = new byte[SIDE * SIDE];
      while (images.size() < count) {
        in.readFully(pixels);
        float[] image = new float[pixels.length];
        for (int i = 0; i < image.length; i++) {
          image[i] = pixels[i] & 0xFF;
        }
        images.add(image);
      }
      return images.toArray(float[][]::new);
    } catch (IOException e) {
      throw new BadInputException(file + ": truncated, or not a gzip file", e);
    }
  }
}
