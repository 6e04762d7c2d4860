package shop;

import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;

public class Survey {
  public int siteID;
  public boolean isComplete;
  public byte[] thumbnailPNG;
  public int[][] grid;
  public double[] depths;
  public String[] labels;
  public List<Long> counts;
  public List<Double> origin;
  public Map<String, List<Integer>> readings;
  public List<LocalDate> visits;
  public Instant uploadedAt;
  public Status status;
  public Integer retries;
}
