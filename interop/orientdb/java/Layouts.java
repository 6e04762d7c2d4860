import com.orientechnologies.orient.core.record.impl.ODocument;
import com.orientechnologies.orient.core.serialization.serializer.record.ORecordSerializer;
import com.orientechnologies.orient.core.serialization.serializer.record.binary.ORecordSerializerBinary;
import com.orientechnologies.orient.core.serialization.serializer.record.binary.ORecordSerializerNetworkV37;

/** OrientDB's own serializers, by the names that polywire gives the layouts. */
final class Layouts {
  private Layouts() {}

  static ORecordSerializer named(String name) {
    return switch (name) {
      case "V0" -> new ORecordSerializerBinary((byte) 0);
      case "V1" -> new ORecordSerializerBinary((byte) 1);
      case "V37" -> ORecordSerializerNetworkV37.INSTANCE;
      default -> throw new IllegalArgumentException(name);
    };
  }

  static ODocument read(ORecordSerializer layout, byte[] bytes) {
    ODocument document = new ODocument();
    document.setLazyLoad(false);
    layout.fromStream(bytes, document, null);
    return document;
  }
}
