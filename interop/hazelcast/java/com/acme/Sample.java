package com.acme;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A plain class with a field of each of the 42 kinds, and of each collection that Java maps. */
public class Sample {
    public enum Color { RED, GREEN }

    public record Part(String name, int count) {}

    boolean flag;
    byte int8;
    short int16;
    int int32;
    long int64;
    float float32;
    double float64;
    char letter;
    Boolean boxedFlag;
    Byte boxedInt8;
    Short boxedInt16;
    Integer boxedInt32;
    Long boxedInt64;
    Float boxedFloat32;
    Double boxedFloat64;
    String text;
    BigDecimal decimal;
    LocalTime time;
    LocalDate date;
    LocalDateTime timestamp;
    OffsetDateTime zoned;
    Color color;
    Sample next;
    boolean[] flags;
    byte[] int8s;
    short[] int16s;
    int[] int32s;
    long[] int64s;
    float[] float32s;
    double[] float64s;
    Boolean[] boxedFlags;
    Byte[] boxedInt8s;
    Short[] boxedInt16s;
    List<Integer> boxedInt32s;
    Set<Long> boxedInt64s;
    List<Float> boxedFloat32s;
    Double[] boxedFloat64s;
    List<String> texts;
    BigDecimal[] decimals;
    LocalTime[] times;
    List<LocalDate> dates;
    LocalDateTime[] timestamps;
    OffsetDateTime[] zoneds;
    List<Color> colors;
    List<Part> parts;
    Map<String, Long> scores;
    Map<Integer, Part> partsById;
}
