-- Lapses that are still to be reported, outside series, and the forecast under each scenario.

CREATE TABLE late_lapses (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, month TEXT NOT NULL,
    reported_lapses INTEGER NOT NULL, share_reported REAL NOT NULL,
    expected_lapses REAL NOT NULL, expected_lapses_lower REAL, expected_lapses_upper REAL
);

CREATE TABLE series_effects (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, series TEXT NOT NULL,
    estimate REAL, estimate_lower REAL, estimate_upper REAL, reason TEXT
);

CREATE TABLE forecast_scenarios (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, scenario TEXT NOT NULL,
    months_ahead INTEGER NOT NULL,
    expected_lapses REAL NOT NULL, expected_lapses_lower REAL, expected_lapses_upper REAL
);

CREATE INDEX late_lapses_by_run ON late_lapses (run_id, segment);
CREATE INDEX series_effects_by_run ON series_effects (run_id, segment);
CREATE INDEX forecast_scenarios_by_run ON forecast_scenarios (run_id, segment);

CREATE VIEW latest_late_lapses AS
SELECT * FROM late_lapses WHERE run_id = (SELECT run_id FROM latest_runs);

CREATE VIEW latest_series_effects AS
SELECT * FROM series_effects WHERE run_id = (SELECT run_id FROM latest_runs);

CREATE VIEW latest_forecast_scenarios AS
SELECT * FROM forecast_scenarios WHERE run_id = (SELECT run_id FROM latest_runs);
