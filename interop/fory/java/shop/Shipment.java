package shop;

import org.apache.fory.annotation.Ref;

public class Shipment {
  @Ref public Address billTo;
  @Ref public Address shipTo;
}
