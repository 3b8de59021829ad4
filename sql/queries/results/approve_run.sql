-- Lets a held run onto the dashboards.
UPDATE runs SET is_held = 0, approved_at = @Now, approved_by = @approver WHERE run_id = @runId;
