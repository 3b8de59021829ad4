-- The stretches of one packed table that any run has, in order.
SELECT first_row AS first, last_row AS last FROM parts WHERE result_table = @table ORDER BY first_row;
