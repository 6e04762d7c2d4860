package shop;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.fory.annotation.Nullable;

public class Order extends Entity {
  public String externalUUID;
  public Customer customer;
  public List<Line> lines;
  public Payment payment;
  public List<Payment> refunds;
  public Map<String, Integer> stockBySKU;
  public Duration holdTime;
  @Nullable public String couponCode;
}
