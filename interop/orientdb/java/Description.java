import com.orientechnologies.orient.core.db.record.OIdentifiable;
import com.orientechnologies.orient.core.db.record.ORecordLazyMultiValue;
import com.orientechnologies.orient.core.db.record.ridbag.ORidBag;
import com.orientechnologies.orient.core.metadata.schema.OType;
import com.orientechnologies.orient.core.record.impl.ODocument;
import com.orientechnologies.orient.core.record.impl.ODocumentEntry;
import com.orientechnologies.orient.core.record.impl.ODocumentInternal;
import com.orientechnologies.orient.core.sql.executor.OResult;
import java.time.LocalDate;
import java.util.Date;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Function;

/** Says what OrientDB sees in a document, in the JSON form of polywire's {@code Document}. */
final class Description {
  private static final long MILLIS_PER_DAY = 86_400_000;

  private Description() {}

  static String of(ODocument document) {
    StringJoiner fields = new StringJoiner(",", "{", "}");
    if (document.getClassName() != null) {
      fields.add("\"@class\":" + quoted(document.getClassName()));
    }
    for (Map.Entry<String, ODocumentEntry> field : ODocumentInternal.rawEntries(document)) {
      ODocumentEntry entry = field.getValue();
      fields.add(quoted(field.getKey()) + ":" + tagged(entry.value, entry.type));
    }
    return fields.toString();
  }

  static String of(OResult row) {
    StringJoiner fields = new StringJoiner(",", "{", "}");
    for (String name : row.getPropertyNames()) {
      String key = name.startsWith("@") ? "@" + name : name;
      fields.add(quoted(key) + ":" + item(row.getProperty(name)));
    }
    Map<String, Object> metadata = new LinkedHashMap<>();
    row.getMetadataKeys().forEach(key -> metadata.put(key, row.getMetadata(key)));
    if (!metadata.isEmpty()) {
      fields.add("\"@@metadata\":" + tagged(metadata, OType.EMBEDDEDMAP));
    }
    return fields.toString();
  }

  private static String item(Object value) {
    return tagged(value, value instanceof OResult ? OType.EMBEDDED : null);
  }

  private static String tagged(Object value, OType known) {
    if (value == null) {
      return "\"NULL\"";
    }
    OType type = known == null || known == OType.ANY ? OType.getTypeByValue(value) : known;
    return "{\"" + type.name() + "\":" + content(value, type) + "}";
  }

  private static String content(Object value, OType type) {
    return switch (type) {
      case BOOLEAN, BYTE, SHORT, INTEGER, LONG -> value.toString();
      case FLOAT -> quoted("0x" + Integer.toHexString(Float.floatToIntBits((Float) value)));
      case DOUBLE -> quoted("0x" + Long.toHexString(Double.doubleToLongBits((Double) value)));
      case STRING, DECIMAL -> quoted(value.toString());
      case BINARY -> quoted(HexFormat.of().formatHex((byte[]) value));
      case DATE -> quoted(day((Date) value).toString());
      case DATETIME -> quoted(((Date) value).toInstant().toString());
      case EMBEDDED -> value instanceof OResult row ? of(row) : of((ODocument) value);
      case EMBEDDEDLIST, EMBEDDEDSET -> list(value, Description::item);
      case EMBEDDEDMAP -> map(value, Description::item);
      case LINK -> link(value);
      case LINKLIST, LINKSET -> list(value, Description::link);
      case LINKMAP -> map(value, Description::link);
      case LINKBAG -> quoted(bag((ORidBag) value));
      default -> throw new IllegalArgumentException(type.name());
    };
  }

  private static LocalDate day(Date midnightInUtc) {
    return LocalDate.ofEpochDay(Math.floorDiv(midnightInUtc.getTime(), MILLIS_PER_DAY));
  }

  private static String link(Object value) {
    return value == null ? "null" : quoted(((OIdentifiable) value).getIdentity().toString());
  }

  private static String bag(ORidBag bag) {
    if (!bag.isEmbedded()) {
      var root = bag.getPointer().getRootPointer();
      long file = bag.getPointer().getFileId();
      return "tree:" + file + ":" + root.getPageIndex() + ":" + root.getPageOffset();
    }
    StringJoiner links = new StringJoiner(" ", "[", "]");
    bag.rawIterator().forEachRemaining(link -> links.add(link.getIdentity().toString()));
    return links.toString();
  }

  private static String list(Object values, Function<Object, String> describe) {
    // A plain iterator over links would try to load their records.
    Iterator<?> items =
        values instanceof ORecordLazyMultiValue links
            ? links.rawIterator()
            : ((Iterable<?>) values).iterator();
    StringJoiner list = new StringJoiner(",", "[", "]");
    items.forEachRemaining(item -> list.add(describe.apply(item)));
    return list.toString();
  }

  private static String map(Object values, Function<Object, String> describe) {
    StringJoiner map = new StringJoiner(",", "{", "}");
    for (Map.Entry<?, ?> entry : ((Map<?, ?>) values).entrySet()) {
      map.add(quoted(entry.getKey().toString()) + ":" + describe.apply(entry.getValue()));
    }
    return map.toString();
  }

  static String quoted(String text) {
    StringBuilder json = new StringBuilder("\"");
    for (char unit : text.toCharArray()) {
      boolean plain = unit >= ' ' && unit <= '~' && unit != '"' && unit != '\\';
      json.append(plain ? String.valueOf(unit) : String.format("\\u%04x", (int) unit));
    }
    return json.append('"').toString();
  }
}
