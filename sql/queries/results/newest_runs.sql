-- The last runs, whatever became of them, the newest first.
SELECT * FROM runs ORDER BY run_id DESC LIMIT @count;
