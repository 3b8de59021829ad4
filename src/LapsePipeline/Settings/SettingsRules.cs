namespace LapsePipeline.Settings;

/// <summary>What bound settings must satisfy. Each problem names its key.</summary>
internal static class SettingsRules
{
    private const int HighestPort = 65_535;
    private const int LongestTimeoutSeconds = 86_400;

    // In seconds, hours or days, whichever the key counts.
    private const int LongestWait = 1_000_000;

    /// <summary>Null unless it is written like 2025-12-31, and lies from 1901 to 2198.</summary>
    public static DateOnly? ParseDate(string text)
    {
        if (!DateOnly.TryParseExact(text, "yyyy-MM-dd", out var date))
            return null;
        return date.Year is > Days.FirstYear and < Days.LastYear ? date : null;
    }

    public static IEnumerable<string> Problems(LapseSettings settings)
    {
        var problems = new List<string>();
        if (settings.DataDirectory.Length == 0)
            problems.Add("DataDirectory is empty. Name a directory.");

        problems.AddRange(Input(settings.Input, isDraft: settings.Unsettled.Length > 0));
        problems.AddRange(Statuses(settings.Input.Statuses));
        problems.AddRange(StudyRules.Problems(settings.Study, settings.Input));
        problems.AddRange(Source(settings.Source));
        if (settings.Publish is { } publish)
            problems.AddRange(
                Server("Publish", publish.Host, publish.Port, publish.TimeoutSeconds)
            );
        problems.AddRange(Worker(settings.Worker));
        return problems;
    }

    /// <param name="isDraft">Whether choices are still open, so that keys may be missing.</param>
    private static IEnumerable<string> Input(InputSettings input, bool isDraft)
    {
        if (input.MaxRejectedShare is < 0 or > 1)
            yield return "Input.MaxRejectedShare must lie between 0 and 1.";

        if (Guards.Problem(input.Accept ?? [], "Input.Accept") is { } unknownGuard)
            yield return unknownGuard;

        if (input.DecimalSeparator is not (null or "." or ","))
            yield return "Input.DecimalSeparator must be \".\" or \",\".";

        if (input.Encoding is { } encoding && TextEncodings.Named(encoding) is null)
        {
            yield return $"Input.Encoding '{encoding}' is not known. "
                + "Use a name such as utf-8 or windows-1250.";
        }

        if (input.DateFormat is { } format && DateFormat.Parse(format) is null)
        {
            yield return $"Input.DateFormat '{format}' must give a year and a month, "
                + "like dd/MM/yyyy or MM/dd/yyyy.";
        }

        if (input.DayNumbersFrom is { } origin && !DayNumbers.Origins.Contains(origin))
            yield return "Input.DayNumbersFrom must be among "
                + $"{string.Join(", ", DayNumbers.Origins)}.";

        var hasDuration = !string.IsNullOrEmpty(input.Columns.Duration);
        if (input.Columns.InceptionDate is "" && !hasDuration && !isDraft)
            yield return "Input.Columns.InceptionDate cannot be empty without a Duration.";

        if (hasDuration && input.DurationUnit is null && !isDraft)
            yield return "Input.DurationUnit must say what Input.Columns.Duration counts: "
                + "Days, Weeks, Months, Quarters or Years.";

        if (hasDuration && !string.IsNullOrEmpty(input.Columns.LapseDate))
            yield return "Input.Columns has both a LapseDate and a Duration. Keep one.";
    }

    // A word may be twice in one list, as "In force" and "INFORCE", since it still has one meaning.
    private static IEnumerable<string> Statuses(StatusSettings statuses)
    {
        string[][] lists =
        [
            statuses.InForce ?? [],
            statuses.Lapsed ?? [],
            statuses.OtherExit ?? [],
            statuses.NeverStarted ?? [],
        ];
        var words = lists.SelectMany(list => list.DistinctBy(StatusText.Key));
        foreach (var spellings in words.GroupBy(StatusText.Key))
        {
            var word = spellings.First();
            if (spellings.Count() > 1)
                yield return $"Input.Statuses has '{word}' in two lists. Keep it in one.";
        }
    }

    private static IEnumerable<string> Source(SourceSettings source) =>
        source.Kind == SourceKind.Local ? Local(source) : Warehouse(source);

    private static IEnumerable<string> Local(SourceSettings source)
    {
        if (source.Host is not null || source.Table is not null)
        {
            yield return "Source.Kind must be PostgreSql or ClickHouse "
                + "when Source.Host or Source.Table is set.";
        }
    }

    private static IEnumerable<string> Warehouse(SourceSettings source)
    {
        foreach (var problem in Server("Source", source.Host, source.Port, source.TimeoutSeconds))
            yield return problem;
        if (string.IsNullOrEmpty(source.Table))
            yield return "Source.Table must name the table or view of policies.";
        if (source is { Kind: SourceKind.ClickHouse, Schema: not null })
            yield return "Source.Schema is for PostgreSQL. For ClickHouse, use Source.Database.";
    }

    private static IEnumerable<string> Server(
        string section,
        string? host,
        int? port,
        int timeoutSeconds
    )
    {
        if (Uri.CheckHostName(host) == UriHostNameType.Unknown)
            yield return $"{section}.Host must be a host name or address alone, with no scheme, port or "
                + "credentials.";
        if (port is < 1 or > HighestPort)
            yield return $"{section}.Port must lie between 1 and {HighestPort}.";
        if (timeoutSeconds is < 1 or > LongestTimeoutSeconds)
            yield return $"{section}.TimeoutSeconds must lie between 1 and {LongestTimeoutSeconds}.";
    }

    private static bool IsWebAddress(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var address)
        && address is { Scheme: "http" or "https", UserInfo: "" };

    private static IEnumerable<string> Worker(WorkerSettings worker)
    {
        if (Schedule.Problem(worker.Schedule, worker.TimeZone) is { } problem)
            yield return problem;

        if (worker.KeepRuns < 1)
            yield return "Worker.KeepRuns must be 1 or more. Leave it out to keep every run.";

        if (worker.KeepMonths < 1)
            yield return "Worker.KeepMonths must be 1 or more. Leave it out to go by KeepRuns.";

        if (worker.KeepDoneDays is < 0 or > LongestWait)
        {
            yield return $"Worker.KeepDoneDays must lie between 0 and {LongestWait}. "
                + "Leave it out to keep every file.";
        }

        if (
            worker.HoldOn is { } held
            && WarningCodes.Problem(held, WarningCodes.OfRuns, "Worker.HoldOn") is { } unknownCode
        )
            yield return unknownCode;
        if (
            worker.InboxMarker is { } marker
            && !(marker is ['.', _, ..] && marker[1..].All(char.IsAsciiLetterOrDigit))
        )
            yield return "Worker.InboxMarker must be an ending such as \".done\".";
        if (worker.Webhook is { Length: > 0 } webhook && !IsWebAddress(webhook))
            yield return "Worker.Webhook must be an http or https address, with no user or password in "
                + "it.";
        if (worker.Listen is { Length: > 0 } && worker.ListenAt() is null)
            yield return "Worker.Listen must be an IP address and a port, such as 127.0.0.1:8717. "
                + "For https, put a proxy in front.";
        if (worker.ResultsDirectory is "")
            yield return "Worker.ResultsDirectory is empty. Name a directory, or leave it out.";

        (string Key, double Length)[] waits =
        [
            (nameof(worker.SettleSeconds), worker.SettleSeconds),
            (nameof(worker.LockWaitSeconds), worker.LockWaitSeconds),
            (nameof(worker.ReaderWaitSeconds), worker.ReaderWaitSeconds),
            (nameof(worker.OverdueHours), worker.OverdueHours),
        ];
        foreach (var wait in waits.Where(wait => wait.Length is < 0 or > LongestWait))
            yield return $"Worker.{wait.Key} must lie between 0 and {LongestWait}.";
    }
}
