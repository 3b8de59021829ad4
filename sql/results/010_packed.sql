-- The large tables become views with the same names, columns and types, over rows that are packed.
-- docs/architecture.md explains the layout.

-- Each text that many rows repeat, such as a risk group's name.
CREATE TABLE labels (label_id INTEGER PRIMARY KEY, label TEXT NOT NULL UNIQUE);

-- A stretch of a packed table that belongs to a run, with what its rows have in common.
-- Runs share the rows of a stretch that has not changed. Rows in no part are in no view.
CREATE TABLE parts (
    result_table TEXT NOT NULL, run_id INTEGER NOT NULL, segment TEXT NOT NULL, position INTEGER NOT NULL,
    model TEXT, distribution TEXT, entry_month DATE,
    first_row INTEGER NOT NULL, last_row INTEGER NOT NULL, digest BLOB,
    PRIMARY KEY (result_table, run_id, segment, position)
) WITHOUT ROWID;

-- assumptions

CREATE TABLE packed_assumptions (
    row_id INTEGER PRIMARY KEY, risk_group INTEGER NOT NULL, policy_year INTEGER NOT NULL, lapse_rate REAL,
    lapse_rate_lower REAL, lapse_rate_upper REAL, credibility REAL NOT NULL, reference_rate REAL,
    blended_rate REAL, is_extrapolated INTEGER NOT NULL, level_adjustment REAL NOT NULL, exposure REAL,
    lapses REAL, raw_rate REAL, source TEXT, model_rate REAL, smoothed_rate REAL, previous_rate REAL
);
INSERT OR IGNORE INTO labels (label) SELECT DISTINCT risk_group FROM assumptions;
INSERT INTO packed_assumptions SELECT
    rowid, (SELECT label_id FROM labels WHERE label = risk_group), policy_year, lapse_rate, lapse_rate_lower,
    lapse_rate_upper, credibility, reference_rate, blended_rate, is_extrapolated, level_adjustment, exposure,
    lapses, raw_rate, source, model_rate, smoothed_rate, previous_rate
FROM assumptions;
INSERT INTO parts (result_table, run_id, segment, position, first_row, last_row)
SELECT 'assumptions', run_id, segment, min(id), min(id), max(id)
FROM (SELECT run_id, segment, rowid AS id,
    rowid - row_number() OVER (PARTITION BY run_id, segment ORDER BY rowid) AS stretch FROM assumptions)
GROUP BY run_id, segment, stretch;
DROP TABLE assumptions;
CREATE VIEW assumptions AS SELECT
    run_id, segment, risk_group.label AS risk_group, policy_year, lapse_rate, lapse_rate_lower,
    lapse_rate_upper, credibility, reference_rate, blended_rate, is_extrapolated, level_adjustment, exposure,
    lapses, raw_rate, source, model_rate, smoothed_rate, previous_rate
FROM parts
CROSS JOIN packed_assumptions AS packed ON row_id BETWEEN first_row AND last_row
JOIN labels AS risk_group ON risk_group.label_id = packed.risk_group
WHERE result_table = 'assumptions';

-- calendar_effects

CREATE TABLE packed_calendar_effects (
    row_id INTEGER PRIMARY KEY, month DATE NOT NULL, multiplier REAL, multiplier_lower REAL,
    multiplier_upper REAL, is_forecast INTEGER NOT NULL, is_incomplete INTEGER NOT NULL
);
INSERT INTO packed_calendar_effects SELECT
    rowid, month, multiplier, multiplier_lower, multiplier_upper, is_forecast, is_incomplete
FROM calendar_effects;
INSERT INTO parts (result_table, run_id, segment, model, distribution, position, first_row, last_row)
SELECT 'calendar_effects', run_id, segment, model, distribution, min(id), min(id), max(id)
FROM (SELECT run_id, segment, model, distribution, rowid AS id,
    rowid - row_number() OVER (PARTITION BY run_id, segment, model, distribution ORDER BY rowid) AS stretch FROM calendar_effects)
GROUP BY run_id, segment, model, distribution, stretch;
DROP TABLE calendar_effects;
CREATE VIEW calendar_effects AS SELECT
    run_id, segment, model, distribution, month, multiplier, multiplier_lower, multiplier_upper, is_forecast,
    is_incomplete
FROM parts
CROSS JOIN packed_calendar_effects AS packed ON row_id BETWEEN first_row AND last_row
WHERE result_table = 'calendar_effects';

-- experience

CREATE TABLE packed_experience (
    row_id INTEGER PRIMARY KEY, risk_group INTEGER NOT NULL, basis INTEGER NOT NULL, year INTEGER NOT NULL,
    measure INTEGER NOT NULL, exposure REAL NOT NULL, lapses REAL NOT NULL, lapse_rate REAL,
    lapse_rate_lower REAL, lapse_rate_upper REAL, credibility REAL NOT NULL, expected_model REAL,
    ae_model REAL, ae_model_lower REAL, ae_model_upper REAL, expected_reference REAL, ae_reference REAL,
    ae_reference_lower REAL, ae_reference_upper REAL
);
INSERT OR IGNORE INTO labels (label) SELECT DISTINCT risk_group FROM experience;
INSERT OR IGNORE INTO labels (label) SELECT DISTINCT basis FROM experience;
INSERT OR IGNORE INTO labels (label) SELECT DISTINCT measure FROM experience;
INSERT INTO packed_experience SELECT
    rowid, (SELECT label_id FROM labels WHERE label = risk_group),
    (SELECT label_id FROM labels WHERE label = basis), year,
    (SELECT label_id FROM labels WHERE label = measure), exposure, lapses, lapse_rate, lapse_rate_lower,
    lapse_rate_upper, credibility, expected_model, ae_model, ae_model_lower, ae_model_upper,
    expected_reference, ae_reference, ae_reference_lower, ae_reference_upper
FROM experience;
INSERT INTO parts (result_table, run_id, segment, position, first_row, last_row)
SELECT 'experience', run_id, segment, min(id), min(id), max(id)
FROM (SELECT run_id, segment, rowid AS id,
    rowid - row_number() OVER (PARTITION BY run_id, segment ORDER BY rowid) AS stretch FROM experience)
GROUP BY run_id, segment, stretch;
DROP TABLE experience;
CREATE VIEW experience AS SELECT
    run_id, segment, risk_group.label AS risk_group, basis.label AS basis, year, measure.label AS measure,
    exposure, lapses, lapse_rate, lapse_rate_lower, lapse_rate_upper, credibility, expected_model, ae_model,
    ae_model_lower, ae_model_upper, expected_reference, ae_reference, ae_reference_lower, ae_reference_upper
FROM parts
CROSS JOIN packed_experience AS packed ON row_id BETWEEN first_row AND last_row
JOIN labels AS risk_group ON risk_group.label_id = packed.risk_group
JOIN labels AS basis ON basis.label_id = packed.basis
JOIN labels AS measure ON measure.label_id = packed.measure
WHERE result_table = 'experience';

-- experience_cells

CREATE TABLE packed_experience_cells (
    row_id INTEGER PRIMARY KEY, risk_group INTEGER NOT NULL, policy_year INTEGER NOT NULL,
    calendar_year INTEGER NOT NULL, is_complete_year INTEGER NOT NULL, exposure REAL NOT NULL,
    lapses INTEGER NOT NULL, other_exits INTEGER NOT NULL, expected_lapses REAL, expected_reference REAL,
    exposure_amount REAL, lapses_amount REAL, other_exits_amount REAL, expected_lapses_amount REAL,
    expected_reference_amount REAL, exposure_amount_squared REAL
);
INSERT OR IGNORE INTO labels (label) SELECT DISTINCT risk_group FROM experience_cells;
INSERT INTO packed_experience_cells SELECT
    rowid, (SELECT label_id FROM labels WHERE label = risk_group), policy_year, calendar_year,
    is_complete_year, exposure, lapses, other_exits, expected_lapses, expected_reference, exposure_amount,
    lapses_amount, other_exits_amount, expected_lapses_amount, expected_reference_amount,
    exposure_amount_squared
FROM experience_cells;
INSERT INTO parts (result_table, run_id, segment, position, first_row, last_row)
SELECT 'experience_cells', run_id, segment, min(id), min(id), max(id)
FROM (SELECT run_id, segment, rowid AS id,
    rowid - row_number() OVER (PARTITION BY run_id, segment ORDER BY rowid) AS stretch FROM experience_cells)
GROUP BY run_id, segment, stretch;
DROP TABLE experience_cells;
CREATE VIEW experience_cells AS SELECT
    run_id, segment, risk_group.label AS risk_group, policy_year, calendar_year, is_complete_year, exposure,
    lapses, other_exits, expected_lapses, expected_reference, exposure_amount, lapses_amount,
    other_exits_amount, expected_lapses_amount, expected_reference_amount, exposure_amount_squared
FROM parts
CROSS JOIN packed_experience_cells AS packed ON row_id BETWEEN first_row AND last_row
JOIN labels AS risk_group ON risk_group.label_id = packed.risk_group
WHERE result_table = 'experience_cells';

-- fitted_rates

CREATE TABLE packed_fitted_rates (
    row_id INTEGER PRIMARY KEY, risk_group INTEGER NOT NULL, from_month INTEGER NOT NULL,
    to_month INTEGER NOT NULL, at_risk INTEGER NOT NULL, lapses INTEGER NOT NULL, observed_rate REAL NOT NULL,
    fitted_rate REAL, expected_lapses REAL
);
INSERT OR IGNORE INTO labels (label) SELECT DISTINCT risk_group FROM fitted_rates;
INSERT INTO packed_fitted_rates SELECT
    rowid, (SELECT label_id FROM labels WHERE label = risk_group), from_month, to_month, at_risk, lapses,
    observed_rate, fitted_rate, expected_lapses
FROM fitted_rates;
INSERT INTO parts (result_table, run_id, segment, model, distribution, position, first_row, last_row)
SELECT 'fitted_rates', run_id, segment, model, distribution, min(id), min(id), max(id)
FROM (SELECT run_id, segment, model, distribution, rowid AS id,
    rowid - row_number() OVER (PARTITION BY run_id, segment, model, distribution ORDER BY rowid) AS stretch FROM fitted_rates)
GROUP BY run_id, segment, model, distribution, stretch;
DROP TABLE fitted_rates;
CREATE VIEW fitted_rates AS SELECT
    run_id, segment, model, distribution, risk_group.label AS risk_group, from_month, to_month, at_risk,
    lapses, observed_rate, fitted_rate, expected_lapses
FROM parts
CROSS JOIN packed_fitted_rates AS packed ON row_id BETWEEN first_row AND last_row
JOIN labels AS risk_group ON risk_group.label_id = packed.risk_group
WHERE result_table = 'fitted_rates';

-- grouped_counts

CREATE TABLE packed_grouped_counts (
    row_id INTEGER PRIMARY KEY, risk_group INTEGER NOT NULL, from_month INTEGER NOT NULL,
    to_month INTEGER NOT NULL, at_risk INTEGER NOT NULL, lapses INTEGER NOT NULL,
    other_exits INTEGER NOT NULL, exposed REAL
);
INSERT OR IGNORE INTO labels (label) SELECT DISTINCT risk_group FROM grouped_counts;
-- By entry month within each segment, as runs now store them.
CREATE TABLE counts_in_order AS
SELECT counts.* FROM grouped_counts AS counts
JOIN (SELECT run_id, segment, min(rowid) AS start FROM grouped_counts GROUP BY run_id, segment) USING (run_id, segment)
ORDER BY start, entry_month, counts.rowid;
DROP TABLE grouped_counts;
INSERT INTO packed_grouped_counts SELECT
    rowid, (SELECT label_id FROM labels WHERE label = risk_group), from_month, to_month, at_risk, lapses,
    other_exits, exposed
FROM counts_in_order;
INSERT INTO parts (result_table, run_id, segment, entry_month, position, first_row, last_row)
SELECT 'grouped_counts', run_id, segment, entry_month, min(id), min(id), max(id)
FROM (SELECT run_id, segment, entry_month, rowid AS id,
    rowid - row_number() OVER (PARTITION BY run_id, segment, entry_month ORDER BY rowid) AS stretch FROM counts_in_order)
GROUP BY run_id, segment, entry_month, stretch;
DROP TABLE counts_in_order;
CREATE VIEW grouped_counts AS SELECT
    run_id, segment, entry_month, risk_group.label AS risk_group, from_month, to_month, at_risk, lapses,
    other_exits, exposed
FROM parts
CROSS JOIN packed_grouped_counts AS packed ON row_id BETWEEN first_row AND last_row
JOIN labels AS risk_group ON risk_group.label_id = packed.risk_group
WHERE result_table = 'grouped_counts';

-- incidence

CREATE TABLE packed_incidence (
    row_id INTEGER PRIMARY KEY, risk_group INTEGER NOT NULL, month INTEGER NOT NULL, in_force REAL NOT NULL,
    lapsed REAL, lapsed_lower REAL, lapsed_upper REAL, other_exits REAL, other_exits_lower REAL,
    other_exits_upper REAL, restricted_mean_months REAL, restricted_mean_months_lower REAL,
    restricted_mean_months_upper REAL
);
INSERT OR IGNORE INTO labels (label) SELECT DISTINCT risk_group FROM incidence;
INSERT INTO packed_incidence SELECT
    rowid, (SELECT label_id FROM labels WHERE label = risk_group), month, in_force, lapsed, lapsed_lower,
    lapsed_upper, other_exits, other_exits_lower, other_exits_upper, restricted_mean_months,
    restricted_mean_months_lower, restricted_mean_months_upper
FROM incidence;
INSERT INTO parts (result_table, run_id, segment, position, first_row, last_row)
SELECT 'incidence', run_id, segment, min(id), min(id), max(id)
FROM (SELECT run_id, segment, rowid AS id,
    rowid - row_number() OVER (PARTITION BY run_id, segment ORDER BY rowid) AS stretch FROM incidence)
GROUP BY run_id, segment, stretch;
DROP TABLE incidence;
CREATE VIEW incidence AS SELECT
    run_id, segment, risk_group.label AS risk_group, month, in_force, lapsed, lapsed_lower, lapsed_upper,
    other_exits, other_exits_lower, other_exits_upper, restricted_mean_months, restricted_mean_months_lower,
    restricted_mean_months_upper
FROM parts
CROSS JOIN packed_incidence AS packed ON row_id BETWEEN first_row AND last_row
JOIN labels AS risk_group ON risk_group.label_id = packed.risk_group
WHERE result_table = 'incidence';

-- indices

CREATE TABLE packed_indices (
    row_id INTEGER PRIMARY KEY, risk_group INTEGER NOT NULL, month INTEGER NOT NULL, survival REAL,
    survival_lower REAL, survival_upper REAL, hazard REAL, hazard_lower REAL, hazard_upper REAL, odds REAL,
    lapse_index REAL, lapse_index_lower REAL, lapse_index_upper REAL, risk_score REAL, risk_score_lower REAL,
    risk_score_upper REAL, time_ratio REAL, time_ratio_lower REAL, time_ratio_upper REAL,
    is_extrapolated INTEGER NOT NULL
);
INSERT OR IGNORE INTO labels (label) SELECT DISTINCT risk_group FROM indices;
INSERT INTO packed_indices SELECT
    rowid, (SELECT label_id FROM labels WHERE label = risk_group), month, survival, survival_lower,
    survival_upper, hazard, hazard_lower, hazard_upper, odds, lapse_index, lapse_index_lower,
    lapse_index_upper, risk_score, risk_score_lower, risk_score_upper, time_ratio, time_ratio_lower,
    time_ratio_upper, is_extrapolated
FROM indices;
INSERT INTO parts (result_table, run_id, segment, model, distribution, position, first_row, last_row)
SELECT 'indices', run_id, segment, model, distribution, min(id), min(id), max(id)
FROM (SELECT run_id, segment, model, distribution, rowid AS id,
    rowid - row_number() OVER (PARTITION BY run_id, segment, model, distribution ORDER BY rowid) AS stretch FROM indices)
GROUP BY run_id, segment, model, distribution, stretch;
DROP TABLE indices;
CREATE VIEW indices AS SELECT
    run_id, segment, model, distribution, risk_group.label AS risk_group, month, survival, survival_lower,
    survival_upper, hazard, hazard_lower, hazard_upper, odds, lapse_index, lapse_index_lower,
    lapse_index_upper, risk_score, risk_score_lower, risk_score_upper, time_ratio, time_ratio_lower,
    time_ratio_upper, is_extrapolated
FROM parts
CROSS JOIN packed_indices AS packed ON row_id BETWEEN first_row AND last_row
JOIN labels AS risk_group ON risk_group.label_id = packed.risk_group
WHERE result_table = 'indices';

-- life_table

CREATE TABLE packed_life_table (
    row_id INTEGER PRIMARY KEY, risk_group INTEGER NOT NULL, from_month INTEGER NOT NULL,
    to_month INTEGER NOT NULL, at_risk INTEGER NOT NULL, lapses INTEGER NOT NULL,
    other_exits INTEGER NOT NULL, lapse_rate REAL, lapse_rate_lower REAL, lapse_rate_upper REAL,
    survival REAL, survival_lower REAL, survival_upper REAL, lapse_share REAL, exposed REAL
);
INSERT OR IGNORE INTO labels (label) SELECT DISTINCT risk_group FROM life_table;
INSERT INTO packed_life_table SELECT
    rowid, (SELECT label_id FROM labels WHERE label = risk_group), from_month, to_month, at_risk, lapses,
    other_exits, lapse_rate, lapse_rate_lower, lapse_rate_upper, survival, survival_lower, survival_upper,
    lapse_share, exposed
FROM life_table;
INSERT INTO parts (result_table, run_id, segment, position, first_row, last_row)
SELECT 'life_table', run_id, segment, min(id), min(id), max(id)
FROM (SELECT run_id, segment, rowid AS id,
    rowid - row_number() OVER (PARTITION BY run_id, segment ORDER BY rowid) AS stretch FROM life_table)
GROUP BY run_id, segment, stretch;
DROP TABLE life_table;
CREATE VIEW life_table AS SELECT
    run_id, segment, risk_group.label AS risk_group, from_month, to_month, at_risk, lapses, other_exits,
    lapse_rate, lapse_rate_lower, lapse_rate_upper, survival, survival_lower, survival_upper, lapse_share,
    exposed
FROM parts
CROSS JOIN packed_life_table AS packed ON row_id BETWEEN first_row AND last_row
JOIN labels AS risk_group ON risk_group.label_id = packed.risk_group
WHERE result_table = 'life_table';

-- logit_indices

CREATE TABLE packed_logit_indices (
    row_id INTEGER PRIMARY KEY, risk_group INTEGER NOT NULL, month INTEGER NOT NULL, odds REAL,
    lapse_index REAL, lapse_index_lower REAL, lapse_index_upper REAL, reason TEXT
);
INSERT OR IGNORE INTO labels (label) SELECT DISTINCT risk_group FROM logit_indices;
INSERT INTO packed_logit_indices SELECT
    rowid, (SELECT label_id FROM labels WHERE label = risk_group), month, odds, lapse_index,
    lapse_index_lower, lapse_index_upper, reason
FROM logit_indices;
INSERT INTO parts (result_table, run_id, segment, model, position, first_row, last_row)
SELECT 'logit_indices', run_id, segment, model, min(id), min(id), max(id)
FROM (SELECT run_id, segment, model, rowid AS id,
    rowid - row_number() OVER (PARTITION BY run_id, segment, model ORDER BY rowid) AS stretch FROM logit_indices)
GROUP BY run_id, segment, model, stretch;
DROP TABLE logit_indices;
CREATE VIEW logit_indices AS SELECT
    run_id, segment, model, risk_group.label AS risk_group, month, odds, lapse_index, lapse_index_lower,
    lapse_index_upper, reason
FROM parts
CROSS JOIN packed_logit_indices AS packed ON row_id BETWEEN first_row AND last_row
JOIN labels AS risk_group ON risk_group.label_id = packed.risk_group
WHERE result_table = 'logit_indices';

-- model_snapshots

CREATE TABLE packed_model_snapshots (
    row_id INTEGER PRIMARY KEY, scope_json TEXT NOT NULL, curves BLOB NOT NULL
);
INSERT INTO packed_model_snapshots SELECT
    rowid, scope_json, curves
FROM model_snapshots;
INSERT INTO parts (result_table, run_id, segment, model, distribution, position, first_row, last_row)
SELECT 'model_snapshots', run_id, segment, model, distribution, min(id), min(id), max(id)
FROM (SELECT run_id, segment, model, distribution, rowid AS id,
    rowid - row_number() OVER (PARTITION BY run_id, segment, model, distribution ORDER BY rowid) AS stretch FROM model_snapshots)
GROUP BY run_id, segment, model, distribution, stretch;
DROP TABLE model_snapshots;
CREATE VIEW model_snapshots AS SELECT
    run_id, segment, model, distribution, scope_json, curves
FROM parts
CROSS JOIN packed_model_snapshots AS packed ON row_id BETWEEN first_row AND last_row
WHERE result_table = 'model_snapshots';

-- monthly_counts

CREATE TABLE packed_monthly_counts (
    row_id INTEGER PRIMARY KEY, risk_group INTEGER NOT NULL, from_month INTEGER NOT NULL,
    at_risk INTEGER NOT NULL, lapses INTEGER NOT NULL, other_exits INTEGER NOT NULL, exposed REAL
);
INSERT OR IGNORE INTO labels (label) SELECT DISTINCT risk_group FROM monthly_counts;
INSERT INTO packed_monthly_counts SELECT
    rowid, (SELECT label_id FROM labels WHERE label = risk_group), from_month, at_risk, lapses, other_exits,
    exposed
FROM monthly_counts;
INSERT INTO parts (result_table, run_id, segment, position, first_row, last_row)
SELECT 'monthly_counts', run_id, segment, min(id), min(id), max(id)
FROM (SELECT run_id, segment, rowid AS id,
    rowid - row_number() OVER (PARTITION BY run_id, segment ORDER BY rowid) AS stretch FROM monthly_counts)
GROUP BY run_id, segment, stretch;
DROP TABLE monthly_counts;
CREATE VIEW monthly_counts AS SELECT
    run_id, segment, risk_group.label AS risk_group, from_month, at_risk, lapses, other_exits, exposed
FROM parts
CROSS JOIN packed_monthly_counts AS packed ON row_id BETWEEN first_row AND last_row
JOIN labels AS risk_group ON risk_group.label_id = packed.risk_group
WHERE result_table = 'monthly_counts';

-- percentiles

CREATE TABLE packed_percentiles (
    row_id INTEGER PRIMARY KEY, risk_group INTEGER NOT NULL, percentile REAL NOT NULL, months REAL,
    months_lower REAL, months_upper REAL, is_extrapolated INTEGER
);
INSERT OR IGNORE INTO labels (label) SELECT DISTINCT risk_group FROM percentiles;
INSERT INTO packed_percentiles SELECT
    rowid, (SELECT label_id FROM labels WHERE label = risk_group), percentile, months, months_lower,
    months_upper, is_extrapolated
FROM percentiles;
INSERT INTO parts (result_table, run_id, segment, model, distribution, position, first_row, last_row)
SELECT 'percentiles', run_id, segment, model, distribution, min(id), min(id), max(id)
FROM (SELECT run_id, segment, model, distribution, rowid AS id,
    rowid - row_number() OVER (PARTITION BY run_id, segment, model, distribution ORDER BY rowid) AS stretch FROM percentiles)
GROUP BY run_id, segment, model, distribution, stretch;
DROP TABLE percentiles;
CREATE VIEW percentiles AS SELECT
    run_id, segment, model, distribution, risk_group.label AS risk_group, percentile, months, months_lower,
    months_upper, is_extrapolated
FROM parts
CROSS JOIN packed_percentiles AS packed ON row_id BETWEEN first_row AND last_row
JOIN labels AS risk_group ON risk_group.label_id = packed.risk_group
WHERE result_table = 'percentiles';

-- persistency

CREATE TABLE packed_persistency (
    row_id INTEGER PRIMARY KEY, risk_group INTEGER NOT NULL, entry_period INTEGER NOT NULL,
    month INTEGER NOT NULL, measure INTEGER NOT NULL, policies INTEGER NOT NULL, persistency REAL,
    persistency_lower REAL, persistency_upper REAL
);
INSERT OR IGNORE INTO labels (label) SELECT DISTINCT risk_group FROM persistency;
INSERT OR IGNORE INTO labels (label) SELECT DISTINCT entry_period FROM persistency;
INSERT OR IGNORE INTO labels (label) SELECT DISTINCT measure FROM persistency;
INSERT INTO packed_persistency SELECT
    rowid, (SELECT label_id FROM labels WHERE label = risk_group),
    (SELECT label_id FROM labels WHERE label = entry_period), month,
    (SELECT label_id FROM labels WHERE label = measure), policies, persistency, persistency_lower,
    persistency_upper
FROM persistency;
INSERT INTO parts (result_table, run_id, segment, position, first_row, last_row)
SELECT 'persistency', run_id, segment, min(id), min(id), max(id)
FROM (SELECT run_id, segment, rowid AS id,
    rowid - row_number() OVER (PARTITION BY run_id, segment ORDER BY rowid) AS stretch FROM persistency)
GROUP BY run_id, segment, stretch;
DROP TABLE persistency;
CREATE VIEW persistency AS SELECT
    run_id, segment, risk_group.label AS risk_group, entry_period.label AS entry_period, month,
    measure.label AS measure, policies, persistency, persistency_lower, persistency_upper
FROM parts
CROSS JOIN packed_persistency AS packed ON row_id BETWEEN first_row AND last_row
JOIN labels AS risk_group ON risk_group.label_id = packed.risk_group
JOIN labels AS entry_period ON entry_period.label_id = packed.entry_period
JOIN labels AS measure ON measure.label_id = packed.measure
WHERE result_table = 'persistency';

-- projections

CREATE TABLE packed_projections (
    row_id INTEGER PRIMARY KEY, scenario INTEGER NOT NULL, risk_group INTEGER NOT NULL, year INTEGER NOT NULL,
    in_force REAL NOT NULL, lapses REAL NOT NULL, other_exits REAL NOT NULL, amount_in_force REAL,
    present_value REAL
);
INSERT OR IGNORE INTO labels (label) SELECT DISTINCT scenario FROM projections;
INSERT OR IGNORE INTO labels (label) SELECT DISTINCT risk_group FROM projections;
INSERT INTO packed_projections SELECT
    rowid, (SELECT label_id FROM labels WHERE label = scenario),
    (SELECT label_id FROM labels WHERE label = risk_group), year, in_force, lapses, other_exits,
    amount_in_force, present_value
FROM projections;
INSERT INTO parts (result_table, run_id, segment, position, first_row, last_row)
SELECT 'projections', run_id, segment, min(id), min(id), max(id)
FROM (SELECT run_id, segment, rowid AS id,
    rowid - row_number() OVER (PARTITION BY run_id, segment ORDER BY rowid) AS stretch FROM projections)
GROUP BY run_id, segment, stretch;
DROP TABLE projections;
CREATE VIEW projections AS SELECT
    run_id, segment, scenario.label AS scenario, risk_group.label AS risk_group, year, in_force, lapses,
    other_exits, amount_in_force, present_value
FROM parts
CROSS JOIN packed_projections AS packed ON row_id BETWEEN first_row AND last_row
JOIN labels AS scenario ON scenario.label_id = packed.scenario
JOIN labels AS risk_group ON risk_group.label_id = packed.risk_group
WHERE result_table = 'projections';

-- remaining_lifetimes

CREATE TABLE packed_remaining_lifetimes (
    row_id INTEGER PRIMARY KEY, risk_group INTEGER NOT NULL, month INTEGER NOT NULL, mean_months REAL,
    median_months REAL, median_lower REAL, median_upper REAL, is_extrapolated INTEGER
);
INSERT OR IGNORE INTO labels (label) SELECT DISTINCT risk_group FROM remaining_lifetimes;
INSERT INTO packed_remaining_lifetimes SELECT
    rowid, (SELECT label_id FROM labels WHERE label = risk_group), month, mean_months, median_months,
    median_lower, median_upper, is_extrapolated
FROM remaining_lifetimes;
INSERT INTO parts (result_table, run_id, segment, model, distribution, position, first_row, last_row)
SELECT 'remaining_lifetimes', run_id, segment, model, distribution, min(id), min(id), max(id)
FROM (SELECT run_id, segment, model, distribution, rowid AS id,
    rowid - row_number() OVER (PARTITION BY run_id, segment, model, distribution ORDER BY rowid) AS stretch FROM remaining_lifetimes)
GROUP BY run_id, segment, model, distribution, stretch;
DROP TABLE remaining_lifetimes;
CREATE VIEW remaining_lifetimes AS SELECT
    run_id, segment, model, distribution, risk_group.label AS risk_group, month, mean_months, median_months,
    median_lower, median_upper, is_extrapolated
FROM parts
CROSS JOIN packed_remaining_lifetimes AS packed ON row_id BETWEEN first_row AND last_row
JOIN labels AS risk_group ON risk_group.label_id = packed.risk_group
WHERE result_table = 'remaining_lifetimes';
