package shop;

public record Card(String maskedPAN, short expiryYear) implements Payment {}
