-- The whole book's lapse rate in the policy years that could be observed from start to end.
SELECT policy_year, sum(exposure) AS exposure, sum(lapses) AS lapses,
    sum(lapses) / sum(exposure) AS lapse_rate
FROM latest_experience_cells
WHERE is_complete_year
GROUP BY policy_year
ORDER BY policy_year;
