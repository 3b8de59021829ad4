using LapsePipeline.Intake;
using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Evidence;
using LapsePipeline.Intake.Judging;
using LapsePipeline.Intake.Numbers;
using LapsePipeline.Intake.Rejects;
using LapsePipeline.Intake.Staging;
using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>
/// What follows from reading the whole of an extract as a draft says, just as a load would.
/// </summary>
internal sealed class ExtractProfile
{
    private const int MostStatuses = 60;

    private readonly Extract _extract;
    private readonly int? _ageField;
    private readonly long _rowsPerAge;
    private readonly List<AgedPolicy> _ages = [];
    private readonly Dictionary<string, long>.AlternateLookup<ReadOnlySpan<char>> _statusRows;

    private ExtractProfile(Extract extract, int? ageField, long rowsInFile, int lastDay)
    {
        _extract = extract;
        _statusRows = Statuses.GetAlternateLookup<ReadOnlySpan<char>>();

        // A policy is stored with the age of its first period, whatever the later ones say.
        _ageField = extract.Layout.HasPeriods ? null : ageField;
        _rowsPerAge = Math.Max(1, rowsInFile / AgeTrend.EnoughPolicies);
        Timeline = new PolicyTimeline(lastDay, extract.Layout.HasDates);
    }

    public ExtractLayout Layout => _extract.Layout;

    /// <summary>With those that would be set aside.</summary>
    public long Rows { get; private set; }

    public RejectLog Rejects { get; private set; } = new();

    public DateOrder? DateOrder => _extract.DateOrder;

    public IReadOnlyList<Warning> Warnings { get; private set; } = [];

    public List<Doubt> Doubts { get; private set; } = [];

    /// <summary>Null unless the file seems to stop in the middle of a row.</summary>
    public Objection? CutShort() => Intake.Judging.TruncatedFile.Objection(_extract.Name, _extract);

    /// <summary>Null unless the extract lacks those who left before some day.</summary>
    public int? ObservationStart =>
        FirstList + 1
        ?? (Timeline.MissingLeavers() is { } gap ? Days.Of(Days.FromIso(gap.Start)) : null);

    public PolicyTimeline Timeline { get; }

    /// <summary>Rows by their status, as it is written.</summary>
    public Dictionary<string, long> Statuses { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Null unless the age rises with duration.</summary>
    public Warning? RisingAge { get; private set; }

    /// <summary>The day of the first list, where omitted policies have lapsed.</summary>
    public int? FirstList { get; private set; }

    /// <summary>Reads the extract to its end.</summary>
    public static ExtractProfile Of(Extract extract, ExtractReading reading, SampledColumn? age)
    {
        var lastDay = reading.Reading.CutOff ?? extract.Today;
        var profile = new ExtractProfile(extract, age?.Field, reading.Sample.RowsInFile, lastDay);
        extract.OnRow = profile.ObserveRow;
        var watch = ReadingSampler.AttachTo(extract, lastDay);
        var isList = extract.Input.OmittedMeans == OmittedMeaning.Lapsed;
        if (reading.HasRepeats || extract.Layout.HasPeriods || isList)
            profile.CountSorted();
        else
            profile.CountRows();

        profile.Warnings = [.. extract.Warnings()];
        profile.Doubts = watch.Doubts();
        if (age is not null)
            profile.RisingAge = AgeTrend.Warning(
                age.Header,
                profile._ages,
                profile.Timeline.End.Day
            );
        return profile;
    }

    private void CountRows()
    {
        while (_extract.Read())
        {
            if (_extract.Problem is { } problem)
                Rejects.Add(_extract.Row.Line, null, problem.Reason, problem.Message);
            else
                Timeline.Observe(_extract.Policy);
        }
    }

    private void CountSorted()
    {
        var noColumns = ColumnSlots.Assign(kept: [], known: []);
        using var rows = StagedRows.Read(
            _extract,
            noColumns,
            Path.GetTempPath(),
            new LoadOptions()
        );
        for (var policies = rows.Distinct(); policies.HasCurrent; policies.Advance())
        {
            if (!policies.IsSetAside)
                Timeline.Observe(policies.Current.Read(out _));
        }

        Rejects = rows.Rejects;
        if (_extract.Input.OmittedMeans != OmittedMeaning.Lapsed)
            return;

        var periods = rows.Dates.Periods;
        FirstList =
            periods.Count > 0
                ? periods.Min
                : AsAtDate
                    .Of(_extract.Name, given: null, rows.Dates, rows.Dates.Latest, _extract.Today)
                    .Day;
    }

    private void ObserveRow()
    {
        Rows++;
        if (
            Layout.HasStatus
            && _extract.Problem?.Reason
                is not (
                    RejectReason.WrongFieldCount
                    or RejectReason.BadId
                    or RejectReason.BadInceptionDate
                )
        )
            ObserveStatus(_extract.Row[Layout.Status]);

        var isSampled =
            _ageField is not null && _extract.Problem is null && Rows % _rowsPerAge == 0;
        if (isSampled && NumberReader.Parse(_extract.Row[_ageField.GetValueOrDefault()]) is { } age)
            _ages.Add(new AgedPolicy(_extract.Policy, age));
    }

    private void ObserveStatus(ReadOnlySpan<char> status)
    {
        if (_statusRows.TryGetValue(status, out var rows) || Statuses.Count < MostStatuses)
            _statusRows[status] = rows + 1;
    }
}
