-- A segment's counts by entry month and interval, over all its risk groups, for the heat map.
-- A run of release 1.0 has no exposed, and gave other exits half of the interval.
SELECT
    entry_month,
    from_month,
    to_month,
    sum(coalesce(exposed, at_risk - other_exits / 2.0)) AS exposed,
    sum(lapses) AS lapses
FROM grouped_counts
WHERE run_id = @runId AND segment = @segment
GROUP BY entry_month, from_month, to_month
ORDER BY entry_month, from_month
