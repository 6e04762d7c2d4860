package com.acme.ordinary;

public record Address(String street, int zipCode) {}
