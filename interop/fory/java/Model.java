package interop;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.fory.annotation.ForyField;
import org.apache.fory.annotation.Int32Type;
import org.apache.fory.annotation.Int64Type;
import org.apache.fory.annotation.Nullable;
import org.apache.fory.annotation.UInt16Type;
import org.apache.fory.annotation.UInt32Type;
import org.apache.fory.annotation.UInt64Type;
import org.apache.fory.annotation.UInt8Type;
import org.apache.fory.config.Int32Encoding;
import org.apache.fory.config.Int64Encoding;
import org.apache.fory.type.union.Union;

/** The types of src/model.rs as Fory for Java declares them. */
public final class Model {
  private Model() {}

  /** Ids count from 100 in this order. */
  static final List<Class<?>> REGISTERED =
      List.of(
          Scalars.class,
          Encodings.class,
          Collections.class,
          PackedArraysOfAllPrimitives.class,
          Status.class,
          Line.class,
          Address.class,
          Order.class,
          Tree.class,
          Method.class,
          Payment.class,
          Event.class,
          VersionedLine.class,
          VersionedText.class,
          Batch.class,
          Profile.class);

  public static final class Scalars {
    public boolean flag;
    public byte tiny;
    public short small;
    public int medium;
    public long large;
    public @UInt8Type int octet;
    public @UInt16Type int port;
    public @UInt32Type long count;
    public @UInt64Type long total;
    public float ratio;
    public double mean;
    public String text;
    public byte[] blob;
    public @Nullable Boolean maybeFlag;
    public @Nullable Integer maybeMedium;
    public @Nullable Double maybeMean;
    public @Nullable String maybeText;
  }

  public static final class Encodings {
    @ForyField(id = 40)
    public String label;

    @ForyField(id = 7)
    public @Int32Type(encoding = Int32Encoding.FIXED) int fixedInt;

    @ForyField(id = 6)
    public @Int64Type(encoding = Int64Encoding.FIXED) long fixedLong;

    @ForyField(id = 5)
    public @Int64Type(encoding = Int64Encoding.TAGGED) long taggedLong;

    @ForyField(id = 10)
    public @UInt32Type(encoding = Int32Encoding.FIXED) long fixedCount;

    @ForyField(id = 2)
    public @UInt64Type(encoding = Int64Encoding.FIXED) long fixedTotal;

    @ForyField(id = 1)
    public @UInt64Type(encoding = Int64Encoding.TAGGED) long taggedTotal;

    @ForyField(id = 9)
    public String note;
  }

  public static final class Collections {
    public List<Integer> numbers;
    public List<String> words;
    public List<@Nullable Long> sparse;
    public List<List<Integer>> grid;
    public Set<String> labels;
    public Map<String, Long> scores;
    public Map<Integer, @Nullable String> notes;
    public Map<String, List<Double>> series;
  }

  public static final class PackedArraysOfAllPrimitives {
    public boolean[] flags;
    public short[] shorts;
    public int[] ints;
    public long[] longs;
    public float[] floats;
    public double[] doubles;
  }

  public enum Status {
    OPEN,
    PAID,
    SHIPPED
  }

  public static final class Line {
    public String sku;
    public int quantity;
    public double price;
  }

  public static final class Address {
    public String street;
    public @Nullable Short floor;
  }

  public static final class Order {
    public Address shipTo;
    public long id;
    public Status status;
    public List<Line> lines;
    public @Nullable Address billTo;
    public @Nullable Status previous;
    public List<Status> history;
    public Map<String, Line> bySku;
    public List<@Nullable Line> gaps;
  }

  public static final class Tree {
    public int weight;
    public List<Tree> branches;
  }

  public static final class Method extends Union {
    /** The case numbers are the positions. */
    static final List<String> CASES = List.of("Voucher", "Points", "Invoice");

    static final List<Class<?>> CASE_TYPES = List.of(String.class, Long.class, Address.class);

    public Method(int index, Object value) {
      super(index, value);
    }
  }

  public static final class Payment {
    public Method method;
    public long amount;
  }

  public static final class Event {
    public byte[] id;
    public Instant at;
    public LocalDate day;
    public Duration took;
    public String logged;
    public BigDecimal cost;
  }

  public static final class VersionedLine {
    public @UInt32Type long version;
    public Line value;
  }

  public static final class VersionedText {
    public @UInt32Type long version;
    public String value;
  }

  public static final class Batch {
    public List<VersionedLine> lines;
    public List<VersionedText> notes;
  }

  /** A later version than polywire's, with fields added, removed and moved. */
  public static final class Profile {
    public String name;
    public Address home;
    public long id;
    public @Nullable Address abroad;
    public @Nullable String email;
    public @Nullable List<Line> basket;
    public int visits;
  }
}
