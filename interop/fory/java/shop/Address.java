package shop;

import org.apache.fory.annotation.Nullable;

public record Address(String line1, @Nullable String line2, String city, int zipCode) {}
