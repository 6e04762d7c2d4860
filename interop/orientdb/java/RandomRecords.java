import com.orientechnologies.orient.core.db.record.ridbag.ORidBag;
import com.orientechnologies.orient.core.id.ORecordId;
import com.orientechnologies.orient.core.metadata.schema.OType;
import com.orientechnologies.orient.core.record.impl.ODocument;
import com.orientechnologies.orient.core.record.impl.ODocumentEmbedded;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Date;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;

/** Seeded documents with values of every type but CUSTOM, which OrientDB turns off by default. */
final class RandomRecords {
  /** The class that declares a property of each type, named by {@link #propertyName}. */
  static final String TYPED = "Typed";

  static final List<OType> FIELD_TYPES =
      List.copyOf(EnumSet.complementOf(EnumSet.of(OType.CUSTOM, OType.TRANSIENT)));

  /** Inside a collection OrientDB infers types, and takes any date for a DATETIME. */
  private static final List<OType> ITEM_TYPES =
      List.of(
          OType.BOOLEAN, OType.BYTE, OType.SHORT, OType.INTEGER, OType.LONG, OType.FLOAT,
          OType.DOUBLE, OType.DECIMAL, OType.STRING, OType.BINARY, OType.DATETIME, OType.EMBEDDED,
          OType.EMBEDDEDLIST, OType.EMBEDDEDSET, OType.EMBEDDEDMAP);

  private final Random random;

  RandomRecords(long seed) {
    random = new Random(seed);
  }

  static String propertyName(OType type) {
    return "p_" + type.name();
  }

  ODocument record(String className) {
    ODocument record = className.isEmpty() ? new ODocument() : new ODocument(className);
    record.setLazyLoad(false);
    return filled(record, 3);
  }

  private ODocument filled(ODocument document, int depth) {
    for (int left = random.nextInt(depth * 4 + 2); left > 0; left--) {
      OType type = pick(FIELD_TYPES);
      String name = random.nextBoolean() ? propertyName(type) : "f" + left + "é".repeat(left % 3 * 20);
      if (type == OType.ANY) {
        type = pick(ITEM_TYPES);
      }
      boolean allowed = type != OType.LINKBAG || !document.isEmbedded();
      if (allowed && !document.containsField(name)) {
        document.setProperty(name, random.nextInt(8) == 0 ? null : value(type, depth), type);
      }
    }
    return document;
  }

  private Object value(OType type, int depth) {
    Supplier<Object> item = () -> depth <= 0 || random.nextInt(8) == 0 ? null : value(pick(ITEM_TYPES), depth - 1);
    Supplier<Object> linkOrNull = () -> random.nextInt(8) == 0 ? null : link();
    return switch (type) {
      case BOOLEAN -> random.nextBoolean();
      case BYTE -> (byte) random.nextInt();
      case SHORT -> (short) random.nextInt();
      case INTEGER -> (int) number();
      case LONG -> number();
      case FLOAT -> Float.intBitsToFloat(random.nextInt());
      case DOUBLE -> Double.longBitsToDouble(random.nextLong());
      case DECIMAL -> new BigDecimal(new BigInteger(bytes(1)), random.nextInt(-20, 60));
      case STRING -> text();
      case BINARY -> bytes(0);
      case DATE -> new Date(random.nextLong(-100_000, 100_000) * 86_400_000);
      case DATETIME -> new Date(number());
      case EMBEDDED -> depth <= 0 ? new ODocumentEmbedded() : filled(embedded(), depth - 1);
      case EMBEDDEDLIST -> collection(new ArrayList<>(), item);
      case EMBEDDEDSET -> collection(new LinkedHashSet<>(), this::text);
      case EMBEDDEDMAP -> map(item);
      case LINK -> link();
      case LINKLIST -> collection(new ArrayList<>(), linkOrNull);
      case LINKSET -> collection(new LinkedHashSet<>(), this::link);
      case LINKMAP -> map(linkOrNull);
      case LINKBAG -> bag();
      default -> throw new IllegalArgumentException(type.name());
    };
  }

  private ODocument embedded() {
    ODocument document = random.nextBoolean() ? new ODocumentEmbedded(TYPED) : new ODocumentEmbedded();
    document.setLazyLoad(false);
    return document;
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private long number() {
    return random.nextLong() >> random.nextInt(64);
  }

  private byte[] bytes(int fewest) {
    byte[] bytes = new byte[random.nextInt(fewest, 40)];
    random.nextBytes(bytes);
    return bytes;
  }

  private String text() {
    StringBuilder text = new StringBuilder();
    for (int left = random.nextInt(30); left > 0; left--) {
      text.appendCodePoint(pick(List.of(0, 0x61, 0x61, 0xe0, 0x4e00, 0x1f600)) + random.nextInt(26));
    }
    return text.toString();
  }

  private ORecordId link() {
    return new ORecordId(random.nextInt(1000, 32768), number() & Long.MAX_VALUE);
  }

  private Collection<Object> collection(Collection<Object> items, Supplier<Object> item) {
    for (int left = random.nextInt(5); left > 0; left--) {
      items.add(item.get());
    }
    return items;
  }

  private Map<String, Object> map(Supplier<Object> item) {
    Map<String, Object> map = new LinkedHashMap<>();
    for (int left = random.nextInt(5); left > 0; left--) {
      map.put(text(), item.get());
    }
    return map;
  }

  private ORidBag bag() {
    ORidBag bag = new ORidBag();
    for (int left = random.nextInt(5); left > 0; left--) {
      bag.add(link());
    }
    return bag;
  }
}
