-- The newest book up to a version. The empty book has no row.
SELECT version, token, policies, has_ids, has_amounts, slots, as_at, latest_date,
    has_dates, has_spells, stray_dates, last_stray_date, extract_dates, first_as_at, has_entry_dates,
    has_reported_dates
FROM versions
WHERE version <= @version
ORDER BY version DESC
LIMIT 1;
