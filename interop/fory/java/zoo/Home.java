package zoo;

import java.util.List;
import java.util.Map;

public record Home(Pet favourite, List<Pet> pets, Map<String, Pet> rooms, Object doorbell) {}
