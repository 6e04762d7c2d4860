package shop;

import java.math.BigDecimal;

public record Transfer(String iban, BigDecimal fee) implements Payment {}
