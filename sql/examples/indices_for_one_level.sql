-- Indices at month 24 for every group with a low score, under each model's best law.
SELECT i.model, i.risk_group, i.lapse_index, i.lapse_index_lower, i.lapse_index_upper, i.risk_score
FROM latest_indices AS i
JOIN latest_models AS m USING (segment, model, distribution)
JOIN latest_risk_groups AS g USING (risk_group)
WHERE m.is_best AND i.segment = 'all' AND i.month = 24 AND g.factor = 'score' AND g.level = 'Low';
