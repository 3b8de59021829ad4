-- Expected lapses in each coming month. Risk groups add up within a segment; 'all' is the whole book.
SELECT months_ahead, sum(expected_lapses) AS expected_lapses, sum(expected_amount) AS expected_amount
FROM latest_forecasts
WHERE segment = 'all'
GROUP BY months_ahead;
