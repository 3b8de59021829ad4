-- A run with a warning of Worker.HoldOn stays off the dashboards until it is approved.

ALTER TABLE runs ADD COLUMN is_held INTEGER NOT NULL DEFAULT 0;
ALTER TABLE runs ADD COLUMN held_for TEXT;
ALTER TABLE runs ADD COLUMN approved_at DATETIME;
ALTER TABLE runs ADD COLUMN approved_by TEXT;

DROP VIEW latest_runs;

-- By cut-off first, so that recomputing an old month does not move dashboards back.
CREATE VIEW latest_runs AS
SELECT * FROM runs
WHERE status = 'succeeded' AND is_withdrawn = 0 AND is_held = 0
ORDER BY cut_off DESC, run_id DESC LIMIT 1;
