-- A block of revisions. Its label is the version that changed or removed them.
-- Its records are then written in place.
INSERT INTO revisions (superseded_by, checksum, records)
VALUES (@label, @checksum, zeroblob(@length));
SELECT last_insert_rowid();
