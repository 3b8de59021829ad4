-- The second peer's study, on the table policies: what a run counts and stores before it fits.
-- Calendar months and the default boundaries. The variable cut_off is a month's last day.
CREATE TEMP TABLE edges AS
SELECT month AS from_month, lead(month) OVER (ORDER BY month) AS to_month
FROM unnest([0, 3, 6, 9, 12, 18] || range(24, 601, 12)) AS edge (month);

-- Policies that are alike in every way that matters. lifetime is NULL for those in force.
CREATE TEMP TABLE lives AS
SELECT branch, 1 + (age >= 35)::INTEGER + (age >= 45)::INTEGER AS band, score,
       date_trunc('month', inception_date)::DATE AS entry_month,
       date_diff('month', inception_date, getvariable('cut_off') + 1) AS observed,
       CASE WHEN lapse_date <= getvariable('cut_off') THEN date_diff('month', inception_date, lapse_date) END AS lifetime,
       count(*) AS policies
FROM policies
WHERE inception_date <= getvariable('cut_off')
GROUP BY ALL;

CREATE OR REPLACE TABLE grouped_counts AS
SELECT branch, band, score, entry_month, from_month, to_month,
       sum(policies) AS at_risk, coalesce(sum(policies) FILTER (lifetime < to_month), 0) AS lapses
FROM lives JOIN edges ON to_month <= observed AND from_month <= coalesce(lifetime, observed)
GROUP BY ALL;

CREATE OR REPLACE TABLE monthly_counts AS
SELECT branch, band, score, month, sum(policies) AS at_risk, coalesce(sum(policies) FILTER (lifetime = month), 0) AS lapses
FROM (SELECT *, unnest(range(least(observed, lifetime + 1))) AS month FROM lives)
GROUP BY ALL;

-- A lapse is exposed to the end of its policy year.
CREATE OR REPLACE TABLE experience AS
SELECT branch, band, score, year + 1 AS policy_year, year(entry_month) + year AS calendar_year,
       sum(policies * CASE WHEN lifetime // 12 = year THEN 1 ELSE least(1, observed / 12 - year) END) AS exposure,
       coalesce(sum(policies) FILTER (lifetime // 12 = year), 0) AS lapses
FROM (SELECT *, unnest(range(coalesce(lifetime, observed - 1) // 12 + 1)) AS year FROM lives)
GROUP BY ALL;

CREATE OR REPLACE TABLE persistency AS
SELECT branch, entry_month, month, sum(policies) FILTER (coalesce(lifetime, month) >= month) / sum(policies) AS persistency
FROM lives JOIN unnest([13, 25, 37, 49, 61]) AS point (month) ON month <= observed
GROUP BY ALL;

COPY (SELECT branch, band, score, observed, lifetime, sum(policies) AS weight FROM lives GROUP BY ALL) TO 'lives.csv';
