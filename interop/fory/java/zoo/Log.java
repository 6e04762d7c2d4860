package zoo;

public record Log(Event first, Event last) {}
