-- The shares that have lapsed, left otherwise and stayed.

CREATE TABLE incidence (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, risk_group TEXT NOT NULL,
    month INTEGER NOT NULL, in_force REAL NOT NULL,
    lapsed REAL, lapsed_lower REAL, lapsed_upper REAL,
    other_exits REAL, other_exits_lower REAL, other_exits_upper REAL,
    restricted_mean_months REAL, restricted_mean_months_lower REAL, restricted_mean_months_upper REAL
);

CREATE INDEX incidence_by_run ON incidence (run_id, segment);

CREATE VIEW latest_incidence AS
SELECT * FROM incidence WHERE run_id = (SELECT run_id FROM latest_runs);
