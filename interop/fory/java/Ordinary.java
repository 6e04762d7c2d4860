package interop;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.fory.Fory;
import org.apache.fory.logging.LoggerFactory;
import org.apache.fory.type.union.Union;
import shop.*;

/** Answers the requests that ordinary/src/peer.rs describes, about the classes in shop/. */
public final class Ordinary {
  private Ordinary() {}

  private static final List<Class<?>> CLASSES =
      List.of(
          Status.class,
          Address.class,
          Customer.class,
          Card.class,
          Transfer.class,
          Line.class,
          Order.class,
          Survey.class,
          Shipment.class,
          Theme.class);

  private static final Map<String, Supplier<Object>> SAMPLES =
      Map.ofEntries(
          Map.entry("line", Ordinary::line),
          Map.entry("customer", Ordinary::customer),
          Map.entry("order", Ordinary::order),
          Map.entry("survey", Ordinary::survey),
          Map.entry("shipment", Ordinary::shipment),
          Map.entry("theme", Ordinary::theme));

  private static final Instant NOW = Instant.parse("2024-02-29T13:05:09.123456Z");
  private static final Map<Boolean, Fory> INSTANCES = new HashMap<>();

  private static <T extends Entity> T stored(T entity, long id) {
    entity.id = id;
    entity.createdAt = NOW;
    entity.ownerID = "ann";
    entity.status = Status.ACTIVE;
    entity.etag = new byte[] {1, -56};
    return entity;
  }

  private static Address address() {
    return new Address("Domkloster 4", null, "Köln", 50667);
  }

  private static Line line() {
    return new Line("tea", 2, new BigDecimal("19.90"));
  }

  private static Customer customer() {
    Customer customer = stored(new Customer(), 7);
    customer.fullName = "Zoë 東京";
    customer.homePageURL = "https://example.com/zoe";
    customer.loyaltyPoints = 1200;
    customer.birthday = LocalDate.of(1990, 12, 31);
    customer.address = address();
    customer.interests = new HashSet<>(Set.of("chess", "tea"));
    return customer;
  }

  private static Order order() {
    Order order = stored(new Order(), 8);
    order.externalUUID = "123e4567-e89b-12d3-a456-426614174000";
    order.customer = customer();
    order.lines = new ArrayList<>(List.of(line(), line()));
    order.payment = new Card("4***1", (short) 2031);
    order.refunds =
        new ArrayList<>(
            List.of(new Transfer("DE02", new BigDecimal("0.35")), new Card("5***2", (short) 2029)));
    order.stockBySKU = new HashMap<>(Map.of("tea", 40));
    order.holdTime = Duration.ofMillis(90_500);
    return order;
  }

  private static Survey survey() {
    Survey survey = new Survey();
    survey.siteID = 12;
    survey.isComplete = true;
    survey.thumbnailPNG = new byte[] {-119, 80, 78, 71};
    survey.grid = new int[][] {{1, 2}, {}, {-3}};
    survey.depths = new double[] {1.5, 2.25};
    survey.labels = new String[] {"north", "south"};
    survey.counts = new ArrayList<>(List.of(3L, 4L));
    survey.origin = new ArrayList<>(List.of(50.94, 6.96));
    survey.readings = new HashMap<>(Map.of("ph", new ArrayList<>(List.of(7, 8))));
    survey.visits = new ArrayList<>(List.of(LocalDate.of(2024, 2, 29)));
    survey.uploadedAt = NOW;
    survey.status = Status.ARCHIVED;
    survey.retries = 3;
    return survey;
  }

  private static Shipment shipment() {
    Shipment shipment = new Shipment();
    shipment.billTo = address();
    shipment.shipTo = shipment.billTo;
    return shipment;
  }

  private static Theme theme() {
    Theme theme = new Theme();
    theme.accent = new Color(255, 128, 0);
    theme.name = "dusk";
    theme.palette = new ArrayList<>(List.of(new Color(1, 2, 3), new Color(4, 5, 6)));
    return theme;
  }

  public static void main(String[] arguments) {
    LoggerFactory.disableLogging();
    PrintStream replies = new PrintStream(System.out, true, StandardCharsets.UTF_8);
    new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))
        .lines()
        .forEach(line -> replies.println(reply(line.split(" ")).replace('\n', ' ')));
  }

  private static String reply(String[] request) {
    boolean tracking = Boolean.parseBoolean(request[1]);
    try {
      Fory fory = INSTANCES.computeIfAbsent(tracking, Ordinary::instance);
      Object sample = SAMPLES.get(request[0]).get();
      if (request.length == 2) {
        return HexFormat.of().formatHex(fory.serialize(sample));
      }
      Object read = fory.deserialize(HexFormat.of().parseHex(request[2]));
      String found = describe(read, tracking ? new IdentityHashMap<>() : null);
      String wanted = describe(sample, tracking ? new IdentityHashMap<>() : null);
      return found.equals(wanted) ? "equal" : "read " + found + " in place of " + wanted;
    } catch (RuntimeException error) {
      return error + (error.getCause() == null ? "" : ": " + error.getCause());
    }
  }

  private static Fory instance(boolean tracking) {
    Fory fory = Fory.builder().withXlang(true).withRefTracking(tracking).build();
    CLASSES.forEach(type -> fory.register(type, "shop", type.getSimpleName()));
    fory.register(Color.class, 1);
    fory.registerSerializer(Color.class, new ColorSerializer(fory.getConfig()));
    return fory;
  }

  /** Spells out a value with all its classes. With `seen`, a repeated object is marked as one. */
  static String describe(Object value, Map<Object, Object> seen) {
    if (value instanceof List<?> list) {
      return "List" + list.stream().map(item -> describe(item, seen)).toList();
    } else if (value instanceof Set<?> set) {
      return "Set" + set.stream().map(item -> describe(item, seen)).sorted().toList();
    } else if (value instanceof Map<?, ?> map) {
      Map<String, String> entries = new TreeMap<>();
      map.forEach((key, item) -> entries.put(describe(key, seen), describe(item, seen)));
      return entries.toString();
    } else if (value instanceof Union union) {
      return "case " + union.getIndex() + ": " + describe(union.getValue(), seen);
    } else if (value == null) {
      return "null";
    }
    Class<?> type = value.getClass();
    if (type.isArray()) {
      IntStream indexes = IntStream.range(0, Array.getLength(value));
      return type.getSimpleName()
          + indexes.mapToObj(i -> describe(Array.get(value, i), seen)).toList();
    } else if (type.isEnum() || !Set.of("shop", "zoo").contains(type.getPackageName())) {
      return type.getSimpleName() + ":" + value;
    } else if (seen != null && seen.put(value, value) != null) {
      return "the same " + type.getSimpleName();
    }
    return type.getSimpleName() + describeFields(value, seen);
  }

  private static Map<String, String> describeFields(Object value, Map<Object, Object> seen) {
    Map<String, String> fields = new TreeMap<>();
    for (Class<?> type = value.getClass(); type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())) {
          field.setAccessible(true);
          try {
            fields.put(field.getName(), describe(field.get(value), seen));
          } catch (IllegalAccessException error) {
            throw new IllegalStateException(error);
          }
        }
      }
    }
    return fields;
  }
}
