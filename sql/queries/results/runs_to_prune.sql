-- The newest runs that succeeded and are not held stay, and whatever is newer than the oldest of them.
-- So does the one that dashboards show, and the last that stands in each of the latest months.
WITH newest AS (
    SELECT run_id FROM runs WHERE status = 'succeeded' AND is_held = 0 ORDER BY run_id DESC LIMIT @runs
),
standing AS (
    SELECT run_id,
           cut_off,
           row_number() OVER (
               PARTITION BY strftime('%Y-%m', cut_off) ORDER BY cut_off DESC, run_id DESC
           ) AS place_in_month
    FROM runs
    WHERE status = 'succeeded' AND is_withdrawn = 0 AND is_held = 0
),
monthly AS (
    SELECT run_id FROM standing WHERE place_in_month = 1 ORDER BY cut_off DESC LIMIT @months
)
SELECT run_id
FROM runs
WHERE run_id < (SELECT min(run_id) FROM newest)
  AND run_id NOT IN (SELECT run_id FROM monthly)
  AND run_id NOT IN (SELECT run_id FROM latest_runs);
