package com.acme.ordinary;

import java.util.List;

public class Customer extends Entity {
    public String fullName;
    public int age;
    public List<Address> formerAddresses;
}
