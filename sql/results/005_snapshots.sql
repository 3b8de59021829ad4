-- The fitted models themselves, for 'lapse predict' and the report. They are not for dashboards.

CREATE TABLE model_snapshots (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, model TEXT NOT NULL, distribution TEXT NOT NULL,
    scope_json TEXT NOT NULL, curves BLOB NOT NULL
);

CREATE INDEX model_snapshots_by_run ON model_snapshots (run_id, segment);

CREATE VIEW latest_model_snapshots AS
SELECT * FROM model_snapshots WHERE run_id = (SELECT run_id FROM latest_runs);
