import com.hazelcast.internal.json.JsonObject;
import com.hazelcast.internal.json.JsonValue;
import com.hazelcast.nio.serialization.genericrecord.GenericRecord;
import com.hazelcast.nio.serialization.genericrecord.GenericRecordBuilder;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Builds Java values from JSON, so that they owe nothing to the bytes under test. */
final class FromJson {
    private FromJson() {}

    static Object value(JsonValue json, Type type) throws ReflectiveOperationException {
        if (json.isNull()) {
            return null;
        }
        if (type instanceof ParameterizedType generic) {
            return collection(json, generic.getRawType(), generic.getActualTypeArguments());
        }
        Class<?> plain = (Class<?>) type;
        if (json.isObject()) {
            return object(json.asObject(), plain);
        }
        if (json.isArray()) {
            List<JsonValue> items = json.asArray().values();
            Object array = Array.newInstance(plain.getComponentType(), items.size());
            for (int i = 0; i < items.size(); i++) {
                Array.set(array, i, value(items.get(i), plain.getComponentType()));
            }
            return array;
        }
        return scalar(json.isString() ? json.asString() : json.toString(), plain);
    }

    /** Takes a list of {@code [field name, kind, value]}. */
    static GenericRecord genericRecord(String typeName, JsonValue fields)
            throws ReflectiveOperationException {
        GenericRecordBuilder builder = GenericRecordBuilder.compact(typeName);
        for (JsonValue field : fields.asArray()) {
            List<JsonValue> parts = field.asArray().values();
            String name = "set" + parts.get(1).asString().replace("_", "");
            Method setter = Arrays.stream(GenericRecordBuilder.class.getMethods())
                    .filter(method -> method.getName().equalsIgnoreCase(name))
                    .findFirst()
                    .orElseThrow();
            Object value = value(parts.get(2), setter.getParameterTypes()[1]);
            setter.invoke(builder, parts.get(0).asString(), value);
        }
        return builder.build();
    }

    private static Object scalar(String text, Class<?> type) throws ReflectiveOperationException {
        return switch (type.getSimpleName()) {
            case "boolean", "Boolean" -> Boolean.valueOf(text);
            case "byte", "Byte" -> Byte.valueOf(text);
            case "short", "Short" -> Short.valueOf(text);
            case "int", "Integer" -> Integer.valueOf(text);
            case "long", "Long" -> Long.valueOf(text);
            case "float", "Float" -> Float.valueOf(text);
            case "double", "Double" -> Double.valueOf(text);
            case "char" -> text.charAt(0);
            case "String" -> text;
            case "BigDecimal" -> new BigDecimal(text);
            default -> type.isEnum()
                    ? type.getField(text).get(null)
                    : type.getMethod("parse", CharSequence.class).invoke(null, text);
        };
    }

    private static Object collection(JsonValue json, Type raw, Type[] arguments)
            throws ReflectiveOperationException {
        if (raw == Map.class) {
            Map<Object, Object> map = new LinkedHashMap<>();
            for (JsonObject.Member entry : json.asObject()) {
                Object key = scalar(entry.getName(), (Class<?>) arguments[0]);
                map.put(key, value(entry.getValue(), arguments[1]));
            }
            return map;
        }
        Collection<Object> items = raw == Set.class ? new LinkedHashSet<>() : new ArrayList<>();
        for (JsonValue item : json.asArray()) {
            items.add(value(item, arguments[0]));
        }
        return items;
    }

    private static Object object(JsonObject json, Class<?> type) throws ReflectiveOperationException {
        if (type.isRecord()) {
            List<Object> arguments = new ArrayList<>();
            for (RecordComponent component : type.getRecordComponents()) {
                arguments.add(value(json.get(component.getName()), component.getGenericType()));
            }
            return type.getConstructors()[0].newInstance(arguments.toArray());
        }
        Object object = type.getConstructor().newInstance();
        for (Field field : type.getDeclaredFields()) {
            field.setAccessible(true);
            field.set(object, value(json.get(field.getName()), field.getGenericType()));
        }
        return object;
    }
}
