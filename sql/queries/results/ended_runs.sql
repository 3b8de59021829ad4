-- The runs that succeeded or failed, the oldest first.
SELECT * FROM runs WHERE status <> 'running' ORDER BY run_id;
