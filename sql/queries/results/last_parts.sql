-- The parts of one table in the last run that has any. Those of an earlier format have no digest.
SELECT digest, first_row
FROM parts
WHERE result_table = @table
  AND run_id = (SELECT max(run_id) FROM parts WHERE result_table = @table)
  AND digest IS NOT NULL;
