using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Intake.Rates;
using LapsePipeline.Reporting.Summaries;
using LapsePipeline.Results;

namespace LapsePipeline.Reporting.Exports;

/// <summary>
/// A run's assumptions in the layout that people paste into a model: policy years down, and groups
/// across. The file can be read back as a reference table.
/// </summary>
internal sealed class AssumptionsExport
{
    private const string Everyone = "all";
    private const int Decimals = 6;

    // A reference table must leave somebody in force.
    private const double HighestRate = 0.999999;

    private readonly List<AssumptionRow> _rows;
    private readonly AssumptionsNotes _basis;
    private readonly AssumptionColumns _columns;
    private readonly List<BasisRecordRow> _record;
    private readonly List<ProjectionRow> _projections;

    public AssumptionsExport(ResultStore store, Run run)
    {
        RunId = run.RunId;
        _rows = store.Rows<AssumptionRow>(run.RunId);
        if (_rows.Count == 0)
        {
            throw LapseException.Usage(
                $"Run {run.RunId} has no assumptions: no model could be fitted, or an earlier "
                    + "release made it. See 'lapse show', or use 'lapse run' again."
            );
        }

        _basis = new AssumptionsNotes(store, run, _rows);
        _columns = new AssumptionColumns(store, run, _rows);
        _record = store.Rows<BasisRecordRow>(run.RunId);
        _projections = store.Rows<ProjectionRow>(run.RunId, riskGroup: GroupedBook.Baseline);
    }

    public long RunId { get; }

    /// <returns>
    /// The files written. CSV has no sheets, so its basis goes in a file beside it.
    /// </returns>
    public List<string> Write(string path, ExportFormat format)
    {
        var rates = Rates();
        var basis = new Sheet(StatedBasis.Sheet, ["Item", "Statement"], [.. _basis.Statements()]);
        if (format == ExportFormat.Xlsx)
        {
            // No heading of a later sheet is one that a reference table has, so a reader takes the first.
            Sheet[] outlook = [Record(), Projection()];
            WorkbookExport.Write(
                [rates, basis, Workings(), .. outlook.Where(sheet => sheet.Rows.Any())],
                path
            );
            return [path];
        }

        var basisPath = StatedBasis.Beside(path);
        Csv.WriteFile(basisPath, basis.Headings, basis.Rows);
        Csv.WriteFile(path, rates.Headings, rates.Rows);
        return [path, basisPath];
    }

    private string Heading(string riskGroup) =>
        riskGroup == GroupedBook.Baseline ? Everyone : _columns.LabelOf(riskGroup);

    private static double? Rounded(double? rate) =>
        rate is { } known ? Math.Round(known, Decimals) : null;

    private static double? Assumed(AssumptionRow row) =>
        Rounded(Math.Min(HighestRate, row.FinalRate));

    // Each segment has a block of rows, with blanks for the groups that it lacks.
    private Sheet Rates()
    {
        var groups = _columns.Groups;
        var hasSegments = _rows.Exists(row => row.Segment != Segment.All);
        var lines = new List<object?[]>();
        foreach (var year in _rows.GroupBy(row => (row.Segment, row.PolicyYear)))
        {
            var rates = year.Where(_columns.Shows).ToDictionary(row => row.RiskGroup, Assumed);
            var cells = groups.Select(object? (group) => rates.GetValueOrDefault(group));
            object?[] line = [year.Key.PolicyYear, .. cells];
            lines.Add(hasSegments ? [year.Key.Segment, .. line] : line);
        }

        string[] headings = ["policy_year", .. groups.Select(Heading)];
        return new Sheet("Assumptions", hasSegments ? ["segment", .. headings] : headings, lines);
    }

    private Sheet Workings()
    {
        string[] headings =
        [
            "Segment",
            "Risk group",
            "Year of the policy",
            "This study",
            "Lower limit",
            "Upper limit",
            "Credibility",
            "Earlier basis",
            "Assumed",
            "Beyond the data",
            "Level adjustment",
            "Exposure used",
            "Lapses used",
            "Raw rate",
            "Model's rate",
            "Smoothed rate",
            "Last year's rate",
            "Source",
        ];
        object?[] Line(AssumptionRow row) =>
            [
                row.Segment,
                Heading(row.RiskGroup),
                row.PolicyYear,
                Rounded(row.LapseRate.Value),
                Rounded(row.LapseRate.Lower),
                Rounded(row.LapseRate.Upper),
                Rounded(row.Credibility),
                Rounded(row.ReferenceRate),
                Assumed(row),
                row.IsExtrapolated ? "yes" : "no",
                Rounded(row.LevelAdjustment),
                Rounded(row.Exposure),
                Rounded(row.Lapses),
                Rounded(row.RawRate),
                Rounded(row.ModelRate),
                Rounded(row.SmoothedRate),
                Rounded(row.ReferenceRate ?? row.PreviousRate),
                row.Source is { } source ? Json.Name(source) : null,
            ];

        return new Sheet("Workings", headings, _rows.ConvertAll(Line));
    }

    private Sheet Record()
    {
        string[] headings =
        [
            "Segment",
            "Set on",
            "Set by",
            "Months after",
            "Actual lapses",
            "Expected lapses",
            "A/E",
            "Error",
        ];
        static object?[] Line(BasisRecordRow trial) =>
            [
                trial.Segment,
                trial.CutOff,
                trial.Method.InWords(),
                trial.Months,
                Rounded(trial.ActualLapses),
                Rounded(trial.ExpectedLapses),
                Rounded(trial.Ae?.Value),
                Rounded(trial.Error),
            ];
        return new Sheet("Record", headings, _record.ConvertAll(Line));
    }

    private Sheet Projection()
    {
        string[] headings =
        [
            "Segment",
            "Scenario",
            "Years ahead",
            "In force at the end",
            "Lapsed",
            "Left otherwise",
            "Amount in force",
            "Present value",
        ];
        static object?[] Line(ProjectionRow year) =>
            [
                year.Segment,
                year.Scenario,
                year.Year,
                Rounded(year.InForce),
                Rounded(year.Lapses),
                Rounded(year.OtherExits),
                Rounded(year.AmountInForce),
                Rounded(year.PresentValue),
            ];
        return new Sheet("Projection", headings, _projections.ConvertAll(Line));
    }
}
