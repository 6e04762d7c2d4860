package zoo;

import java.util.List;

public record Aviary(Animal oldest, List<Animal> residents) {}
