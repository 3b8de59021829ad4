-- Records a run as succeeded, with what was settled only as it was counted.
UPDATE runs
SET status = 'succeeded',
    finished_at = @FinishedAt,
    cut_off = @CutOff,
    settings_json = @SettingsJson,
    data_token = @DataToken,
    is_held = @IsHeld,
    held_for = @HeldFor
WHERE run_id = @RunId;
