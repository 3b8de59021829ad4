-- results.db is the contract with BI tools. docs/results.md defines every column.

CREATE TABLE runs (
    run_id INTEGER PRIMARY KEY AUTOINCREMENT,
    cut_off DATE NOT NULL,
    status TEXT NOT NULL CHECK (status IN ('running', 'succeeded', 'failed')),
    started_by TEXT NOT NULL, started_at DATETIME NOT NULL, finished_at DATETIME,
    last_load_id INTEGER, settings_json TEXT NOT NULL, version TEXT NOT NULL, error TEXT,
    is_withdrawn INTEGER NOT NULL DEFAULT 0, data_token TEXT, fingerprint TEXT
);

CREATE TABLE run_policies (run_id INTEGER NOT NULL, outcome TEXT NOT NULL, policies INTEGER NOT NULL);

CREATE TABLE run_warnings (run_id INTEGER NOT NULL, segment TEXT NOT NULL, code TEXT NOT NULL, message TEXT NOT NULL);

CREATE TABLE risk_groups (run_id INTEGER NOT NULL, risk_group TEXT NOT NULL, factor TEXT NOT NULL, level TEXT NOT NULL, level_order INTEGER NOT NULL);

CREATE TABLE grouped_counts (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, entry_month DATE NOT NULL, risk_group TEXT NOT NULL,
    from_month INTEGER NOT NULL, to_month INTEGER NOT NULL, at_risk INTEGER NOT NULL, lapses INTEGER NOT NULL, other_exits INTEGER NOT NULL
);

CREATE TABLE life_table (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, risk_group TEXT NOT NULL,
    from_month INTEGER NOT NULL, to_month INTEGER NOT NULL, at_risk INTEGER NOT NULL, lapses INTEGER NOT NULL, other_exits INTEGER NOT NULL,
    lapse_rate REAL, lapse_rate_lower REAL, lapse_rate_upper REAL,
    survival REAL, survival_lower REAL, survival_upper REAL,
    lapse_share REAL
);

CREATE TABLE models (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, model TEXT NOT NULL, distribution TEXT NOT NULL,
    status TEXT NOT NULL, reason TEXT, policies INTEGER NOT NULL, lapses INTEGER NOT NULL, parameters INTEGER, iterations INTEGER,
    log_likelihood REAL, aic REAL, bic REAL, wald REAL, wald_df INTEGER, discrepancy REAL, deviance REAL, deviance_df INTEGER,
    is_best INTEGER NOT NULL, is_chosen INTEGER NOT NULL
);

CREATE TABLE coefficients (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, model TEXT NOT NULL, distribution TEXT NOT NULL,
    term TEXT NOT NULL, level TEXT NOT NULL, estimate REAL, estimate_lower REAL, estimate_upper REAL, std_error REAL, p_value REAL
);

CREATE TABLE lifetimes (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, model TEXT NOT NULL, distribution TEXT NOT NULL, risk_group TEXT NOT NULL,
    policies INTEGER NOT NULL, lapses INTEGER NOT NULL, ln_lambda REAL, alpha REAL,
    median_months REAL, median_lower REAL, median_upper REAL, mean_months REAL, is_extrapolated INTEGER, reason TEXT
);

CREATE TABLE percentiles (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, model TEXT NOT NULL, distribution TEXT NOT NULL, risk_group TEXT NOT NULL,
    percentile REAL NOT NULL, months REAL, months_lower REAL, months_upper REAL, is_extrapolated INTEGER
);

CREATE TABLE indices (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, model TEXT NOT NULL, distribution TEXT NOT NULL, risk_group TEXT NOT NULL,
    month INTEGER NOT NULL, survival REAL, survival_lower REAL, survival_upper REAL,
    hazard REAL, hazard_lower REAL, hazard_upper REAL, odds REAL,
    lapse_index REAL, lapse_index_lower REAL, lapse_index_upper REAL,
    risk_score REAL, risk_score_lower REAL, risk_score_upper REAL,
    time_ratio REAL, time_ratio_lower REAL, time_ratio_upper REAL,
    is_extrapolated INTEGER NOT NULL
);

CREATE TABLE remaining_lifetimes (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, model TEXT NOT NULL, distribution TEXT NOT NULL, risk_group TEXT NOT NULL,
    month INTEGER NOT NULL, mean_months REAL, median_months REAL, median_lower REAL, median_upper REAL, is_extrapolated INTEGER
);

CREATE TABLE fitted_rates (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, model TEXT NOT NULL, distribution TEXT NOT NULL, risk_group TEXT NOT NULL,
    from_month INTEGER NOT NULL, to_month INTEGER NOT NULL, at_risk INTEGER NOT NULL, lapses INTEGER NOT NULL,
    observed_rate REAL NOT NULL, fitted_rate REAL, expected_lapses REAL
);

CREATE TABLE tests (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, model TEXT NOT NULL, distribution TEXT NOT NULL,
    term TEXT NOT NULL, test TEXT NOT NULL, statistic REAL NOT NULL, df INTEGER NOT NULL, p_value REAL NOT NULL
);

CREATE TABLE logit_indices (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, model TEXT NOT NULL, risk_group TEXT NOT NULL,
    month INTEGER NOT NULL, odds REAL, lapse_index REAL, lapse_index_lower REAL, lapse_index_upper REAL, reason TEXT
);

CREATE TABLE graduations (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, law TEXT NOT NULL,
    method TEXT NOT NULL, status TEXT NOT NULL, reason TEXT, log_likelihood REAL, chi_square REAL, df INTEGER, p_value REAL,
    sum_of_squares REAL, start_r_squared REAL, start_f REAL
);

CREATE TABLE graduation_parameters (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, law TEXT NOT NULL, parameter TEXT NOT NULL, estimate REAL NOT NULL, std_error REAL
);

CREATE TABLE graduated_rates (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, law TEXT NOT NULL,
    from_month REAL NOT NULL, to_month REAL NOT NULL, exposure REAL NOT NULL, events REAL NOT NULL,
    raw_rate REAL, raw_rate_lower REAL, raw_rate_upper REAL, limits TEXT NOT NULL, band_lower REAL, band_upper REAL, graduated_rate REAL
);

CREATE TABLE forecasts (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, model TEXT NOT NULL, distribution TEXT NOT NULL, risk_group TEXT NOT NULL,
    months_ahead INTEGER NOT NULL, policies INTEGER NOT NULL,
    expected_lapses REAL, expected_lapses_lower REAL, expected_lapses_upper REAL, expected_amount REAL, basis TEXT NOT NULL
);

CREATE TABLE forecast_totals (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, model TEXT NOT NULL, distribution TEXT NOT NULL, risk_group TEXT NOT NULL,
    months_ahead INTEGER NOT NULL, policies INTEGER NOT NULL,
    expected_lapses REAL, expected_lapses_lower REAL, expected_lapses_upper REAL, std_error REAL NOT NULL, expected_amount REAL
);

CREATE TABLE experience (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, risk_group TEXT NOT NULL, basis TEXT NOT NULL, year INTEGER NOT NULL, measure TEXT NOT NULL,
    exposure REAL NOT NULL, lapses REAL NOT NULL, lapse_rate REAL, lapse_rate_lower REAL, lapse_rate_upper REAL, credibility REAL NOT NULL,
    expected_model REAL, ae_model REAL, ae_model_lower REAL, ae_model_upper REAL,
    expected_reference REAL, ae_reference REAL, ae_reference_lower REAL, ae_reference_upper REAL
);

CREATE TABLE drift (
    run_id INTEGER NOT NULL, segment TEXT NOT NULL, model TEXT NOT NULL, distribution TEXT NOT NULL, risk_group TEXT NOT NULL,
    previous_run_id INTEGER NOT NULL, measure TEXT NOT NULL, months INTEGER,
    expected REAL NOT NULL, actual REAL NOT NULL, change REAL, p_value REAL, is_flagged INTEGER NOT NULL
);

CREATE INDEX run_policies_by_run ON run_policies (run_id);
CREATE INDEX run_warnings_by_run ON run_warnings (run_id, segment);
CREATE INDEX risk_groups_by_run ON risk_groups (run_id);
CREATE INDEX grouped_counts_by_run ON grouped_counts (run_id, segment);
CREATE INDEX life_table_by_run ON life_table (run_id, segment);
CREATE INDEX models_by_run ON models (run_id, segment);
CREATE INDEX coefficients_by_run ON coefficients (run_id, segment);
CREATE INDEX lifetimes_by_run ON lifetimes (run_id, segment);
CREATE INDEX percentiles_by_run ON percentiles (run_id, segment);
CREATE INDEX indices_by_run ON indices (run_id, segment);
CREATE INDEX remaining_lifetimes_by_run ON remaining_lifetimes (run_id, segment);
CREATE INDEX fitted_rates_by_run ON fitted_rates (run_id, segment);
CREATE INDEX tests_by_run ON tests (run_id, segment);
CREATE INDEX logit_indices_by_run ON logit_indices (run_id, segment);
CREATE INDEX graduations_by_run ON graduations (run_id, segment);
CREATE INDEX graduation_parameters_by_run ON graduation_parameters (run_id, segment);
CREATE INDEX graduated_rates_by_run ON graduated_rates (run_id, segment);
CREATE INDEX forecasts_by_run ON forecasts (run_id, segment);
CREATE INDEX forecast_totals_by_run ON forecast_totals (run_id, segment);
CREATE INDEX experience_by_run ON experience (run_id, segment);
CREATE INDEX drift_by_run ON drift (run_id, segment);

-- By cut-off first, so that recomputing an old month does not move dashboards back.
CREATE VIEW latest_runs AS
SELECT * FROM runs WHERE status = 'succeeded' AND is_withdrawn = 0 ORDER BY cut_off DESC, run_id DESC LIMIT 1;

CREATE VIEW latest_run_policies AS SELECT * FROM run_policies WHERE run_id = (SELECT run_id FROM latest_runs);
CREATE VIEW latest_run_warnings AS SELECT * FROM run_warnings WHERE run_id = (SELECT run_id FROM latest_runs);
CREATE VIEW latest_risk_groups AS SELECT * FROM risk_groups WHERE run_id = (SELECT run_id FROM latest_runs);
CREATE VIEW latest_grouped_counts AS SELECT * FROM grouped_counts WHERE run_id = (SELECT run_id FROM latest_runs);
CREATE VIEW latest_life_table AS SELECT * FROM life_table WHERE run_id = (SELECT run_id FROM latest_runs);
CREATE VIEW latest_models AS SELECT * FROM models WHERE run_id = (SELECT run_id FROM latest_runs);
CREATE VIEW latest_coefficients AS SELECT * FROM coefficients WHERE run_id = (SELECT run_id FROM latest_runs);
CREATE VIEW latest_lifetimes AS SELECT * FROM lifetimes WHERE run_id = (SELECT run_id FROM latest_runs);
CREATE VIEW latest_percentiles AS SELECT * FROM percentiles WHERE run_id = (SELECT run_id FROM latest_runs);
CREATE VIEW latest_indices AS SELECT * FROM indices WHERE run_id = (SELECT run_id FROM latest_runs);
CREATE VIEW latest_remaining_lifetimes AS SELECT * FROM remaining_lifetimes WHERE run_id = (SELECT run_id FROM latest_runs);
CREATE VIEW latest_fitted_rates AS SELECT * FROM fitted_rates WHERE run_id = (SELECT run_id FROM latest_runs);
CREATE VIEW latest_tests AS SELECT * FROM tests WHERE run_id = (SELECT run_id FROM latest_runs);
CREATE VIEW latest_logit_indices AS SELECT * FROM logit_indices WHERE run_id = (SELECT run_id FROM latest_runs);
CREATE VIEW latest_graduations AS SELECT * FROM graduations WHERE run_id = (SELECT run_id FROM latest_runs);
CREATE VIEW latest_graduation_parameters AS SELECT * FROM graduation_parameters WHERE run_id = (SELECT run_id FROM latest_runs);
CREATE VIEW latest_graduated_rates AS SELECT * FROM graduated_rates WHERE run_id = (SELECT run_id FROM latest_runs);
CREATE VIEW latest_forecasts AS SELECT * FROM forecasts WHERE run_id = (SELECT run_id FROM latest_runs);
CREATE VIEW latest_forecast_totals AS SELECT * FROM forecast_totals WHERE run_id = (SELECT run_id FROM latest_runs);
CREATE VIEW latest_experience AS SELECT * FROM experience WHERE run_id = (SELECT run_id FROM latest_runs);
CREATE VIEW latest_drift AS SELECT * FROM drift WHERE run_id = (SELECT run_id FROM latest_runs);
