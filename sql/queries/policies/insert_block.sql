-- A block of today's policies. Its label is the key of its first record.
-- Its records are then written in place.
INSERT INTO blocks (first_key, checksum, records)
VALUES (@label, @checksum, zeroblob(@length));
SELECT last_insert_rowid();
