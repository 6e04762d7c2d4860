package com.acme.ordinary;

public class VipCustomer extends Customer {
    public short tier;
}
