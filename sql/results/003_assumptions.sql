-- Assumptions and persistency, and the denominator of each rate.

ALTER TABLE grouped_counts ADD COLUMN exposed REAL;
ALTER TABLE life_table ADD COLUMN exposed REAL;
ALTER TABLE monthly_counts ADD COLUMN exposed REAL;

CREATE TABLE assumptions (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, risk_group TEXT NOT NULL,
    policy_year INTEGER NOT NULL,
    lapse_rate REAL, lapse_rate_lower REAL, lapse_rate_upper REAL,
    credibility REAL NOT NULL, reference_rate REAL, blended_rate REAL,
    is_extrapolated INTEGER NOT NULL, level_adjustment REAL NOT NULL
);

CREATE TABLE persistency (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, risk_group TEXT NOT NULL,
    entry_period TEXT NOT NULL, month INTEGER NOT NULL, measure TEXT NOT NULL,
    policies INTEGER NOT NULL,
    persistency REAL, persistency_lower REAL, persistency_upper REAL
);

CREATE INDEX assumptions_by_run ON assumptions (run_id, segment);
CREATE INDEX persistency_by_run ON persistency (run_id, segment);

CREATE VIEW latest_assumptions AS
SELECT * FROM assumptions WHERE run_id = (SELECT run_id FROM latest_runs);

CREATE VIEW latest_persistency AS
SELECT * FROM persistency WHERE run_id = (SELECT run_id FROM latest_runs);
