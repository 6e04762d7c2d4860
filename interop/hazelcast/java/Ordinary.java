import com.acme.ordinary.Address;
import com.acme.ordinary.Cat;
import com.acme.ordinary.Customer;
import com.acme.ordinary.Dog;
import com.acme.ordinary.Line;
import com.acme.ordinary.Order;
import com.acme.ordinary.Owner;
import com.acme.ordinary.Status;
import com.acme.ordinary.VipCustomer;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.json.Json;
import com.hazelcast.internal.json.JsonArray;
import com.hazelcast.internal.json.JsonValue;
import com.hazelcast.internal.serialization.InternalSerializationService;
import com.hazelcast.internal.serialization.impl.compact.FieldDescriptor;
import com.hazelcast.internal.serialization.impl.compact.Schema;
import com.hazelcast.map.IMap;
import com.hazelcast.query.Predicates;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Values of the classes in {@code com.acme.ordinary}, which have no serializers of their own. */
final class Ordinary {
    private Ordinary() {}

    /** The request is {@code ["ordinary", order, command, argument]}. */
    static JsonValue answer(JsonArray request, InternalSerializationService service, HazelcastInstance member) {
        String argument = request.get(3).asString();
        return switch (request.get(2).asString()) {
            case "schemas" -> schemas(service);
            case "bytes" -> hex(service, sample(argument));
            case "put" -> {
                map(member).set(argument, sample(argument));
                yield Json.NULL;
            }
            // The entry becomes an object of its class, which is then written anew.
            case "get" -> hex(service, map(member).get(argument));
            case "pets" -> {
                Owner owner = (Owner) map(member).get(argument);
                yield Json.value(owner.pets().stream().map(pet -> pet.getClass().getSimpleName()).toList().toString());
            }
            case "query" -> Json.value(new TreeSet<>(map(member).keySet(Predicates.sql(argument))).toString());
            default -> throw new IllegalArgumentException("unknown command in " + request);
        };
    }

    private static IMap<String, Object> map(HazelcastInstance member) {
        return member.getMap("ordinary");
    }

    private static JsonValue hex(InternalSerializationService service, Object value) {
        return Json.value(HexFormat.of().formatHex(service.toData(value).toByteArray()));
    }

    private static JsonValue schemas(InternalSerializationService service) {
        JsonArray schemas = Json.array();
        for (String name : List.of("order", "line", "address", "customer", "vip", "owner", "dog", "cat")) {
            Schema schema = service.extractSchemaFromObject(sample(name));
            JsonArray fields = Json.array();
            for (FieldDescriptor field : schema.getFields()) {
                fields.add(Json.object().add("name", field.getFieldName()).add("kind", field.getKind().name()));
            }
            schemas.add(Json.object()
                    .add("type_name", schema.getTypeName())
                    .add("schema_id", Long.toString(schema.getSchemaId()))
                    .add("fields", fields));
        }
        return schemas;
    }

    private static Object sample(String name) {
        return switch (name) {
            case "order" -> order();
            case "line" -> new Line("tea", 2, new BigDecimal("9.95"));
            case "address" -> new Address("Mill Lane", 10115);
            case "customer" -> fill(new Customer());
            case "customers" -> new ArrayList<>(List.of(fill(new Customer()), fill(new Customer())));
            case "vip" -> {
                VipCustomer vip = fill(new VipCustomer());
                vip.tier = 3;
                yield vip;
            }
            case "owner" -> new Owner("Ann", new Cat("Tom", 9), null, List.of(dog("Rex", 4), dog("Bo", 0)));
            case "dog" -> dog("Rex", 4);
            case "cat" -> new Cat("Tom", 9);
            default -> throw new IllegalArgumentException("no sample called " + name);
        };
    }

    private static Order order() {
        return new Order(
                7,
                "123e4567-e89b-12d3-a456-426614174000",
                Status.ON_HOLD,
                List.of((Line) sample("line"), new Line("jam", 1, new BigDecimal("-0.50"))),
                Set.of("rush"),
                Map.of("north", 3),
                List.of(5, 4),
                new int[] {1, 2_000_000_000},
                new byte[] {1, -1},
                new BigDecimal("19.40"),
                LocalDate.of(2024, 2, 29),
                LocalTime.of(17, 30),
                LocalDateTime.of(2024, 2, 28, 9, 5, 1, 250_000_000),
                OffsetDateTime.parse("2024-02-27T23:59:59Z"),
                List.of(LocalDate.of(2024, 3, 1)),
                2,
                null,
                (short) 300,
                (byte) 7,
                'é',
                0.25f,
                1.5,
                true,
                null);
    }

    private static <T extends Customer> T fill(T customer) {
        customer.id = 11;
        customer.createdBy = "sys";
        customer.lastSeen = LocalDateTime.of(2024, 1, 2, 3, 4);
        customer.status = Status.ACTIVE;
        customer.billingAddress = (Address) sample("address");
        customer.notes = new HashMap<>(Map.of(1, "calls often"));
        customer.etag = new byte[] {-128, 127};
        customer.revisionCount = 6;
        customer.fullName = "Ann Lee";
        customer.age = 36;
        customer.formerAddresses = List.of(new Address("High Street", 99));
        return customer;
    }

    private static Dog dog(String name, int tricks) {
        Dog dog = new Dog();
        dog.name = name;
        dog.tricksKnown = tricks;
        return dog;
    }
}
