-- Median lifetimes with limits, by the model that each segment's summary and forecast use.
SELECT l.segment, l.risk_group, l.policies, l.median_months, l.median_lower, l.median_upper, l.is_extrapolated
FROM latest_lifetimes AS l
JOIN latest_models AS m USING (segment, model, distribution)
WHERE m.is_chosen;
