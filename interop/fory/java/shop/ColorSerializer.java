package shop;

import org.apache.fory.config.Config;
import org.apache.fory.context.ReadContext;
import org.apache.fory.context.WriteContext;
import org.apache.fory.memory.MemoryBuffer;
import org.apache.fory.serializer.Serializer;

public class ColorSerializer extends Serializer<Color> {
  public ColorSerializer(Config config) {
    super(config, Color.class);
  }

  @Override
  public void write(WriteContext context, Color color) {
    MemoryBuffer buffer = context.getBuffer();
    buffer.writeByte(color.red());
    buffer.writeByte(color.green());
    buffer.writeByte(color.blue());
  }

  @Override
  public Color read(ReadContext context) {
    MemoryBuffer buffer = context.getBuffer();
    return new Color(buffer.readByte() & 0xff, buffer.readByte() & 0xff, buffer.readByte() & 0xff);
  }
}
