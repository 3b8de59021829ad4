-- How the overall median has moved, by the newest run at each cut-off.
SELECT r.cut_off, l.median_months, l.median_lower, l.median_upper
FROM runs AS r
JOIN lifetimes AS l USING (run_id)
WHERE r.run_id IN (SELECT max(run_id) FROM runs WHERE status = 'succeeded' AND NOT is_withdrawn AND NOT is_held GROUP BY cut_off)
  AND l.segment = 'all' AND l.model = 'overall' AND l.distribution = 'weibull'
ORDER BY r.cut_off;
