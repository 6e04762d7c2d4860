package com.acme;

/** An item of Hazelcast's own collections. */
public record Line(String sku, int qty) {}
