package zoo;

import java.math.BigDecimal;
import java.util.List;

public record Ticket(BigDecimal serial, List<String> notes, Gate entry, Gate exit) {}
