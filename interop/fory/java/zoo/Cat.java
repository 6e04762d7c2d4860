package zoo;

public record Cat(String name) implements Pet {}
