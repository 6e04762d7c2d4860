package zoo;

public record Scan(byte[] thumbnail, byte[] pixels, byte[] code, float[] depths) {}
