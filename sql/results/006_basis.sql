-- The workings of each assumption, the basis's record, its projection, and why the rate moved.

ALTER TABLE assumptions ADD COLUMN exposure REAL;
ALTER TABLE assumptions ADD COLUMN lapses REAL;
ALTER TABLE assumptions ADD COLUMN raw_rate REAL;
ALTER TABLE assumptions ADD COLUMN source TEXT;
ALTER TABLE assumptions ADD COLUMN model_rate REAL;
ALTER TABLE assumptions ADD COLUMN smoothed_rate REAL;
ALTER TABLE assumptions ADD COLUMN previous_rate REAL;

CREATE TABLE basis_record (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, cut_off TEXT NOT NULL,
    method TEXT NOT NULL, measure TEXT NOT NULL, months INTEGER NOT NULL,
    actual_lapses REAL NOT NULL, expected_lapses REAL NOT NULL,
    ae REAL, ae_lower REAL, ae_upper REAL, error REAL
);

CREATE TABLE projections (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, scenario TEXT NOT NULL,
    risk_group TEXT NOT NULL, year INTEGER NOT NULL,
    in_force REAL NOT NULL, lapses REAL NOT NULL, other_exits REAL NOT NULL,
    amount_in_force REAL, present_value REAL
);

CREATE TABLE rate_changes (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, risk_group TEXT NOT NULL, part TEXT NOT NULL,
    value REAL, value_lower REAL, value_upper REAL
);

CREATE INDEX basis_record_by_run ON basis_record (run_id, segment);
CREATE INDEX projections_by_run ON projections (run_id, segment);
CREATE INDEX rate_changes_by_run ON rate_changes (run_id, segment);

CREATE VIEW latest_basis_record AS
SELECT * FROM basis_record WHERE run_id = (SELECT run_id FROM latest_runs);

CREATE VIEW latest_projections AS
SELECT * FROM projections WHERE run_id = (SELECT run_id FROM latest_runs);

CREATE VIEW latest_rate_changes AS
SELECT * FROM rate_changes WHERE run_id = (SELECT run_id FROM latest_runs);
