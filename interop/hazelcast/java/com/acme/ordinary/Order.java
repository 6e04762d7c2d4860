package com.acme.ordinary;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Map;
import java.util.Set;

public record Order(
        long id,
        String externalID,
        Status status,
        List<Line> lines,
        Set<String> tags,
        Map<String, Integer> countsByDepot,
        List<Integer> ratings,
        int[] bins,
        byte[] signature,
        BigDecimal total,
        LocalDate due,
        LocalTime cutOff,
        LocalDateTime packedAt,
        OffsetDateTime placedAt,
        List<LocalDate> reminders,
        Integer priority,
        Long parentId,
        short floor,
        byte attempts,
        char grade,
        float discount,
        double weight,
        boolean giftWrapped,
        String comment) {}
