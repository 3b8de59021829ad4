-- The segments that a run has in one packed table, in the order in which they were written.
SELECT segment FROM parts WHERE result_table = @table AND run_id = @runId GROUP BY segment ORDER BY min(position);
