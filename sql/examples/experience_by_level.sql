-- Each level's lapse rate and A/E, by calendar year. Each risk group has one level of each factor,
-- so the join neither loses nor repeats a row within a factor.
SELECT levels.factor, levels.level, facts.calendar_year,
    sum(facts.exposure) AS exposure,
    sum(facts.lapses) AS lapses,
    sum(facts.lapses) / sum(facts.exposure) AS lapse_rate,
    sum(facts.lapses) / sum(facts.expected_lapses) AS ae
FROM latest_experience_cells AS facts
JOIN latest_risk_groups AS levels USING (risk_group)
GROUP BY levels.factor, levels.level, facts.calendar_year
ORDER BY levels.factor, levels.level_order, facts.calendar_year;
