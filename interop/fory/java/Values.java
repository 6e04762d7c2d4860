package interop;

import com.google.gson.FieldNamingPolicy;
import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.InstanceCreator;
import com.google.gson.JsonDeserializer;
import com.google.gson.JsonElement;
import com.google.gson.reflect.TypeToken;
import interop.Model.Line;
import interop.Model.Method;
import interop.Model.VersionedLine;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Type;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Builds the values that requests describe in JSON, and compares them. */
final class Values {
  private Values() {}

  private static final Gson GSON =
      new GsonBuilder()
          .setFieldNamingPolicy(FieldNamingPolicy.LOWER_CASE_WITH_UNDERSCORES)
          // An unsigned number above Long.MAX_VALUE keeps its bits.
          .registerTypeAdapter(long.class, from(json -> json.getAsBigInteger().longValue()))
          .registerTypeAdapter(Duration.class, from(Values::span))
          .registerTypeAdapter(Instant.class, from(json -> Instant.EPOCH.plus(span(json))))
          .registerTypeAdapter(LocalDate.class, from(j -> LocalDate.ofEpochDay(j.getAsLong())))
          .registerTypeAdapter(Method.class, from(Values::method))
          // Fory does not know the map class that Gson would choose.
          .registerTypeAdapter(Map.class, (InstanceCreator<Map<?, ?>>) type -> new HashMap<>())
          .create();

  private static final Map<String, Type> ROOTS = new HashMap<>();

  static {
    Model.REGISTERED.forEach(type -> ROOTS.put(type.getSimpleName(), type));
    ROOTS.put("long", Long.class);
    ROOTS.put("string", String.class);
    ROOTS.put("list of strings", generic(ArrayList.class, String.class));
    ROOTS.put("list of lines", generic(ArrayList.class, Line.class));
    ROOTS.put("list of wrappers", generic(ArrayList.class, VersionedLine.class));
    ROOTS.put("map of longs", generic(HashMap.class, String.class, Long.class));
    ROOTS.put("map of lines", generic(HashMap.class, String.class, Line.class));
  }

  /** Equal elements of a root list are one object, for reference tracking to find. */
  static Object build(String root, JsonElement described) {
    Object value = GSON.fromJson(described, ROOTS.get(root));
    if (!(value instanceof List<?> elements)) {
      return value;
    }
    Map<Object, Object> seen = new HashMap<>();
    List<Object> shared = new ArrayList<>();
    elements.forEach(element -> shared.add(seen.computeIfAbsent(comparable(element), k -> element)));
    return shared;
  }

  /** The value as lists and maps, whose equality looks at the contents. */
  static Object comparable(Object value) {
    if (value instanceof Method method) {
      return List.of(method.getIndex(), comparable(method.getValue()));
    }
    if (value instanceof List<?> list) {
      return list.stream().map(Values::comparable).toList();
    }
    if (value instanceof Map<?, ?> map) {
      Map<Object, Object> entries = new HashMap<>();
      map.forEach((key, item) -> entries.put(key, comparable(item)));
      return entries;
    }
    if (value != null && value.getClass().isArray()) {
      return IntStream.range(0, Array.getLength(value)).mapToObj(i -> Array.get(value, i)).toList();
    }
    if (value == null || value instanceof Enum || !Model.REGISTERED.contains(value.getClass())) {
      return value;
    }
    Map<String, Object> fields = new HashMap<>();
    for (Field field : value.getClass().getFields()) {
      try {
        fields.put(field.getName(), comparable(field.get(value)));
      } catch (IllegalAccessException error) {
        throw new AssertionError("the model's fields are public", error);
      }
    }
    return fields;
  }

  private static Type generic(Type container, Type... arguments) {
    return TypeToken.getParameterized(container, arguments).getType();
  }

  private static <T> JsonDeserializer<T> from(Function<JsonElement, T> convert) {
    return (json, type, context) -> convert.apply(json);
  }

  private static Duration span(JsonElement secondsAndNanos) {
    long[] parts = GSON.fromJson(secondsAndNanos, long[].class);
    return Duration.ofSeconds(parts[0], parts[1]);
  }

  private static Method method(JsonElement described) {
    Map.Entry<String, JsonElement> only = described.getAsJsonObject().entrySet().iterator().next();
    int index = Method.CASES.indexOf(only.getKey());
    return new Method(index, GSON.fromJson(only.getValue(), Method.CASE_TYPES.get(index)));
  }
}
