namespace LapsePipeline.Foundations;

/// <summary>
/// The codes that Worker.HoldOn and --fail-on may name, so that a misspelt one is refused and does
/// not wait in vain. The manual says what each means.
/// </summary>
internal static class WarningCodes
{
    private const string StoredWithRuns = """
        age_rises_with_duration as_at_assumed basis_not_recent basis_unsupported
        coarse_dates column_assumed column_ignored column_not_kept cut_off_after_data
        drift_lapse_index drift_lapses drift_median_months early_leavers_missing
        encoding_assumed entry_date_absent excel_serials factor_changes
        free_baseline_fits_better incomplete_months late_lapses leavers_missing
        level_left_out missing_amount missing_level mixed_date_orders model_not_fitted
        no_calendar no_dates no_forecast no_history no_policy_ids no_renewal_seen
        none_in_force not_computed omitted_in_doubt omitted_in_force omitted_removed
        other_exits_bunched part_years placeholder_date poor_fit poor_track_record
        reference_incomplete reference_rule_differs reference_unused rejected_rows
        rejects_not_all_listed repeated_ids score_thirds series_ends_early series_gap
        series_unclear similar_levels small_groups_withheld stale_data stray_dates
        time_zone_differs totals_skipped unobserved_months
        """;

    private const string OnlyInStatus = """
        clock_jumped inbox_file_failed inbox_file_grew inbox_not_checked inbox_subfolder
        inbox_waiting load_refused no_policies publish_behind results_behind run_held
        schedule_skips_months webhook_behind worker_busy worker_fault
        """;

    /// <summary>Those of run_warnings. A file that was let past a guard warns with its code.</summary>
    public static string[] OfRuns => [.. Words(StoredWithRuns), .. Guards.Codes];

    public static string[] OfStatus => [.. OfRuns, .. Words(OnlyInStatus)];

    /// <summary>
    /// What 'lapse init' drafts for Worker.HoldOn: signs that the data may be wrong, which a sound
    /// month seldom gives.
    /// </summary>
    public static string[] WorthHolding =>
        [
            "drift_lapses",
            "omitted_in_force",
            "omitted_removed",
            "omitted_in_doubt",
            "leavers_missing",
            "column_not_kept",
            "row_security",
        ];

    /// <summary>Null if every code is known.</summary>
    /// <param name="source">The option or setting that gave them.</param>
    public static string? Problem(IEnumerable<string> codes, string[] known, string source)
    {
        if (codes.FirstOrDefault(code => !known.Contains(code)) is not { } unknown)
            return null;

        var nearest = known.MaxBy(code =>
            code.AsSpan().CommonPrefixLength(unknown.ToLowerInvariant())
        );
        return $"{source} has '{unknown}', which is no warning that it can act on. "
            + $"Did you mean {nearest}? docs/operations.md lists the codes.";
    }

    private static string[] Words(string text) =>
        text.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
}
