-- Records may now have an entry date, a reported date, and dated values: see PolicyRecord.cs and ValueHistory.cs.
-- HistoryMigration.cs then dates the earlier loads, and gives their records the values that they had.

-- The as-at dates of the extracts behind the book, in order and separated by spaces.
ALTER TABLE versions ADD COLUMN extract_dates TEXT NOT NULL DEFAULT '';

-- The as-at date of its first load. A record without dated values has had its own since then.
ALTER TABLE versions ADD COLUMN first_as_at TEXT;

ALTER TABLE versions ADD COLUMN has_entry_dates INTEGER NOT NULL DEFAULT 0;
ALTER TABLE versions ADD COLUMN has_reported_dates INTEGER NOT NULL DEFAULT 0;
