using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Columns;

/// <summary>
/// Finds the column for each part of Input.Columns: the one named there, or else the one with a
/// usual name. Each answer is a position, or <see cref="ExtractLayout.NoField"/>.
/// </summary>
/// <param name="isPartial">
/// A file of changes, or one to be scored, may lack exits, counts and amounts.
/// </param>
internal sealed class RoleFinder(HeaderRow headers, InputSettings input, bool isPartial)
{
    private const int NoField = ExtractLayout.NoField;

    private readonly ColumnSettings _named = input.Columns;

    /// <summary>The usual names of a lapse date where there is a status beside it.</summary>
    public static string[][] LapseOrEndDate => [.. ColumnNames.LapseDate, .. ColumnNames.EndDate];

    /// <param name="isOptional">As it is beside a duration, and in a file of changes.</param>
    public int Inception(bool isOptional)
    {
        var name = _named.InceptionDate;
        var field = Find(
            nameof(_named.InceptionDate),
            name,
            ColumnNames.InceptionDate,
            isOptional && isPartial
        );
        if (field == NoField && !isOptional)
            throw headers.Unrecognised("an inception date", nameof(_named.InceptionDate));
        return field;
    }

    public int Id() => Find(nameof(_named.PolicyId), _named.PolicyId, ColumnNames.PolicyId);

    public int Status()
    {
        var field = Find(nameof(_named.Status), _named.Status, ColumnNames.Status, isPartial);
        if (field != NoField || _named.Status is not null)
            return field;

        var guess = OnlyOne(nameof(_named.Status), LikelyStatuses());
        var areStatusesMapped = input.Statuses != new StatusSettings();
        if (guess == NoField && areStatusesMapped && !isPartial)
        {
            throw headers.Missing(
                "a status, though Input.Statuses is set",
                "Name it in Input.Columns.Status."
            );
        }

        return guess;
    }

    public int Reason(int status)
    {
        if (_named.ExitReason is { } name)
            return Find(nameof(_named.ExitReason), name, usual: [], isPartial);

        if (status == NoField)
            return NoField;

        var reasons = headers.Where(ColumnNames.IsExitReason);
        return reasons.FirstOrDefault(
            field => field != status && !input.Ignores(headers[field]),
            NoField
        );
    }

    public int Lapse(bool hasStatus, bool hasDuration)
    {
        if (hasDuration)
            return NoField;

        var usual = hasStatus ? LapseOrEndDate : ColumnNames.LapseDate;
        var field = Find(nameof(_named.LapseDate), _named.LapseDate, usual, isPartial);
        var isNeeded = !isPartial && input.OmittedMeans != OmittedMeaning.Lapsed;
        if (field == NoField && isNeeded)
            throw headers.Unrecognised("a lapse date", nameof(_named.LapseDate));

        return field;
    }

    public int OtherExit() =>
        Find(
            nameof(_named.OtherExitDate),
            _named.OtherExitDate,
            ColumnNames.OtherExitDate,
            isPartial
        );

    /// <summary>A duration, an as-at date and a last date seen are never guessed.</summary>
    public int Duration() => Find(nameof(_named.Duration), _named.Duration, usual: [], isPartial);

    public int AsAt() => Find(nameof(_named.AsAtDate), _named.AsAtDate, usual: [], isPartial);

    public int LastSeen() =>
        Find(nameof(_named.LastSeenDate), _named.LastSeenDate, usual: [], isPartial);

    /// <summary>Never guessed. Only the file that brings a block need have it.</summary>
    public int EntryDate() =>
        Find(nameof(_named.EntryDate), _named.EntryDate, usual: [], isOptional: true);

    /// <summary>Never guessed.</summary>
    public int ReportedDate() =>
        Find(nameof(_named.ReportedDate), _named.ReportedDate, usual: [], isPartial);

    public int Reinstatement()
    {
        var name = _named.ReinstatementDate;
        var usual = ColumnNames.ReinstatementDate;
        var field = Find(nameof(_named.ReinstatementDate), name, usual, isPartial);
        var isIgnored = name is null && field != NoField && input.Ignores(headers[field]);
        return isIgnored ? NoField : field;
    }

    /// <param name="taken">The date columns that already have a part.</param>
    public List<(int Field, ExitColumn Kind)> FurtherExits(int[] taken, bool hasStatus)
    {
        var exits = new List<(int Field, ExitColumn Kind)>();
        for (var field = 0; field < headers.Count; field++)
        {
            if (taken.Contains(field) || input.Ignores(headers[field]))
                continue;
            if (ColumnNames.ExitColumnOf(headers[field]) is not { } kind)
                continue;

            // Without a status a maturity date says nothing, and "OtherExitDate": "" is the way to
            // ignore the other kinds.
            var countsAlone = kind != ExitColumn.Maturity && _named.OtherExitDate != "";
            if (hasStatus || countsAlone)
                exits.Add((field, kind));
        }

        return exits;
    }

    public int Count(bool hasIds)
    {
        var usual = hasIds ? ColumnNames.Count : ColumnNames.CountWithoutIds;
        return Find(nameof(_named.Count), _named.Count, usual, isPartial);
    }

    /// <summary>An amount is never guessed.</summary>
    public int Amount() => Find(nameof(_named.Amount), _named.Amount, usual: [], isPartial);

    /// <summary>A birth date serves only to give the age, so it is not sought beside one.</summary>
    public int Birth()
    {
        var hasAge = headers.Matching(ColumnNames.For(FactorSettings.Age)).Count > 0;
        var usual = hasAge ? [] : ColumnNames.BirthDate;
        return Find(nameof(_named.BirthDate), _named.BirthDate, usual);
    }

    // Failing a usual name: "Cover Status", then "Cancellation Reason", then "Is Lapsed".
    private List<int> LikelyStatuses()
    {
        var statuses = headers.Where(ColumnNames.SuggestsStatus);
        if (statuses.Count > 0)
            return statuses;

        var reasons = headers.Where(ColumnNames.IsExitReason);
        return reasons.Count > 0 ? reasons : headers.Matching(ColumnNames.StatusFlag);
    }

    /// <param name="key">The setting under Input.Columns.</param>
    /// <param name="name">Its value. Null seeks the usual names; "" says there is none.</param>
    /// <param name="isOptional">Whether a column that is named may be absent.</param>
    private int Find(string key, string? name, string[][] usual, bool isOptional = false)
    {
        if (name is null)
            return OnlyOne(key, headers.Matching(usual));

        if (name.Length == 0)
            return NoField;

        var found = headers.Matching(
            [
                [ColumnNames.Key(name)],
            ],
            spelling: name
        );
        if (found.Count == 0 && !isOptional)
        {
            throw headers.Missing(
                $"'{name}', which Input.Columns.{key} names",
                "Correct the name."
            );
        }

        return OnlyOne(key, found);
    }

    private int OnlyOne(string key, List<int> found)
    {
        if (found.Count > 1)
            throw headers.Ambiguous(found, key, $"Choose with Input.Columns.{key}, or rename one.");

        return found.FirstOrDefault(NoField);
    }
}
