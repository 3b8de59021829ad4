-- As in results.db.
CREATE OR REPLACE VIEW latest_runs AS
SELECT * FROM runs
WHERE status = 'succeeded' AND is_withdrawn = 0 AND is_held = 0
ORDER BY cut_off DESC, run_id DESC LIMIT 1;
