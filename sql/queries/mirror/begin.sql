-- Nothing may outlast the transaction: a pooler hands the same session to its other clients.
BEGIN;
SET LOCAL application_name = 'lapse';

-- One publisher at a time. That of a process which was killed may still be committing.
SELECT pg_advisory_xact_lock(1280332626);
