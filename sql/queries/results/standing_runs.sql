-- The runs that succeeded and are not withdrawn, held or not, the latest first.
SELECT *
FROM runs
WHERE status = 'succeeded' AND is_withdrawn = 0
ORDER BY cut_off DESC, run_id DESC;
