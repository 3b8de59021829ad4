-- The fact table. It has no subtotals, so any sum over it is right.

CREATE TABLE experience_cells (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, risk_group TEXT NOT NULL,
    policy_year INTEGER NOT NULL, calendar_year INTEGER NOT NULL, is_complete_year INTEGER NOT NULL,
    exposure REAL NOT NULL, lapses INTEGER NOT NULL, other_exits INTEGER NOT NULL,
    expected_lapses REAL, expected_reference REAL,
    exposure_amount REAL, lapses_amount REAL, other_exits_amount REAL,
    expected_lapses_amount REAL, expected_reference_amount REAL, exposure_amount_squared REAL
);

CREATE INDEX experience_cells_by_run ON experience_cells (run_id, segment);

CREATE VIEW latest_experience_cells AS
SELECT * FROM experience_cells WHERE run_id = (SELECT run_id FROM latest_runs);
