package zoo;

public interface Pet {}
