-- policies.db is private to the program. docs/architecture.md describes the record format.

-- The book after each load or revert. Version 0, the empty book, has no row.
CREATE TABLE versions (
    version     INTEGER PRIMARY KEY,
    token       TEXT    NOT NULL,  -- equal for versions that hold the same policies
    policies    INTEGER NOT NULL,
    has_ids     INTEGER NOT NULL,
    has_amounts INTEGER NOT NULL,
    slots       INTEGER NOT NULL,  -- one bit for each stored column
    as_at       TEXT    NOT NULL,  -- the day the data arrived; later dates in it had not happened yet
    latest_date TEXT               -- the latest inception or exit up to as_at
);

CREATE TABLE loads (
    load_id     INTEGER PRIMARY KEY AUTOINCREMENT,
    file_name   TEXT    NOT NULL,
    sha256      TEXT    NOT NULL,
    status      TEXT    NOT NULL CHECK (status IN ('loaded', 'refused', 'reverted')),
    loaded_at   TEXT    NOT NULL,
    version     INTEGER REFERENCES versions,
    report_json TEXT    NOT NULL
);

CREATE TABLE rejects (
    load_id   INTEGER NOT NULL REFERENCES loads,
    line      INTEGER NOT NULL,
    policy_id TEXT,
    reason    TEXT    NOT NULL,
    message   TEXT    NOT NULL
);
CREATE INDEX rejects_by_load ON rejects (load_id, line);

CREATE TABLE stored_columns (
    slot   INTEGER PRIMARY KEY,
    name   TEXT NOT NULL UNIQUE,  -- as the settings name it, without case or punctuation
    header TEXT NOT NULL          -- as the extract named it
);

-- Today's policies, packed in order of id.
CREATE TABLE blocks (
    block_id  INTEGER PRIMARY KEY,
    first_key BLOB    NOT NULL,
    checksum  INTEGER NOT NULL,
    records   BLOB    NOT NULL
);
CREATE INDEX blocks_in_order ON blocks (first_key);

-- Records that a later version changed or removed.
CREATE TABLE revisions (
    block_id      INTEGER PRIMARY KEY,
    superseded_by INTEGER NOT NULL,
    checksum      INTEGER NOT NULL,
    records       BLOB    NOT NULL
);
CREATE INDEX revisions_by_version ON revisions (superseded_by);
