-- Gives a version of an earlier format the as-at dates of its loads.
UPDATE versions
SET extract_dates = @ExtractDates, first_as_at = @FirstAsAt
WHERE version = @Version;
