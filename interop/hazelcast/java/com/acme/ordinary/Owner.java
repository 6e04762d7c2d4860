package com.acme.ordinary;

import java.util.List;

public record Owner(String name, Pet favourite, Pet former, List<Pet> pets) {}
