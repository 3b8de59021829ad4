-- The last loads, whatever became of them, the newest first.
SELECT load_id, sha256, status, version, report_json FROM loads ORDER BY load_id DESC LIMIT @count;
