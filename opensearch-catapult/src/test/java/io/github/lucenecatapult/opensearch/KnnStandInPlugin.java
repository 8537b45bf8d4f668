package io.github.lucenecatapult.opensearch;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.opensearch.Version;
import org.opensearch.common.settings.Setting;
import org.opensearch.index.IndexSettings;
import org.opensearch.index.codec.CodecService;
import org.opensearch.index.codec.CodecServiceFactory;
import org.opensearch.plugins.EnginePlugin;
import org.opensearch.plugins.Plugin;

/**
 * Claims the codec of indexes with {@code index.knn}, as the k-NN plugin does. It stands in for
 * that plugin on the versions for which Maven does not have it.
 */
public final class KnnStandInPlugin extends Plugin implements EnginePlugin {
  private static final Setting<Boolean> KNN =
      Setting.boolSetting("index.knn", false, Setting.Property.IndexScope, Setting.Property.Final);

  @Override
  public List<Setting<?>> getSettings() {
    return List.of(KNN);
  }

  @Override
  public Optional<CodecServiceFactory> getCustomCodecServiceFactory(IndexSettings index) {
    CodecServiceFactory factory =
        config -> new CodecService(config.getMapperService(), index, config.getLogger(), List.of());
    return KNN.get(index.getSettings()) ? Optional.of(factory) : Optional.empty();
  }

  /** Writes a zip from which this class can be installed. */
  static void writeZip(Path file) throws IOException {
    String className = KnnStandInPlugin.class.getName();
    String classFile = className.replace('.', '/') + ".class";
    String descriptor =
        String.join(
            "\n",
            "name=knn-stand-in",
            "description=Stands in for the k-NN plugin",
            "version=1",
            "java.version=21",
            "classname=" + className,
            "opensearch.version=" + Version.CURRENT);
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file));
        InputStream bytecode = KnnStandInPlugin.class.getResourceAsStream("/" + classFile)) {
      zip.putNextEntry(new ZipEntry("plugin-descriptor.properties"));
      zip.write(descriptor.getBytes(UTF_8));
      zip.putNextEntry(new ZipEntry("knn-stand-in.jar"));
      ZipOutputStream jar = new ZipOutputStream(zip);
      jar.putNextEntry(new ZipEntry(classFile));
      bytecode.transferTo(jar);
      jar.finish();
    }
  }
}
