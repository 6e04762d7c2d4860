package com.acme.ordinary;

public enum Status { ACTIVE, ON_HOLD, CLOSED }
