-- Whose results these are, and in which format of results.db.
CREATE TABLE lapse_mirror (source_id text NOT NULL, format integer NOT NULL);
INSERT INTO lapse_mirror VALUES ('', 0);

-- What has been copied. A run's figures never change; its standing and its messages can.
CREATE TABLE lapse_mirror_runs (run_id bigint PRIMARY KEY, figures text NOT NULL, notes text NOT NULL);
