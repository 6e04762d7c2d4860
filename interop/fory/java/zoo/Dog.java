package zoo;

public record Dog(String name) implements Pet {}
