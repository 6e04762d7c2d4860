package com.acme;

import java.util.Map;

/** The value of the client example. Rust also has an older and a newer version of it. */
public record Employee(String fullName, Integer desk, Map<String, Integer> yearsByLanguage) {}
