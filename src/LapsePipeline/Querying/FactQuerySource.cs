using System.Text.RegularExpressions;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Grouping.Exposures;
using LapsePipeline.Grouping.Levels;
using LapsePipeline.Results;
using LapsePipeline.Settings;

namespace LapsePipeline.Querying;

/// <summary>
/// For a reader who has only results.db: counts a query in the fact table of its latest run.
/// </summary>
internal sealed class FactQuerySource : IQuerySource
{
    private readonly Run _run;
    private readonly StudyPlan _plan;
    private readonly List<ExperienceCellRow> _facts;
    private readonly ILookup<string, RiskGroupRow> _groups;

    public FactQuerySource(ResultStore store)
    {
        _run = store.Succeeded(runId: null);
        _plan = _run.Plan();
        _facts = store.Rows<ExperienceCellRow>(_run.RunId);
        _groups = store.Rows<RiskGroupRow>(_run.RunId).ToLookup(row => row.RiskGroup);
        if (_facts.Count == 0)
            throw LapseException.Usage(
                $"The policies cannot be read, and run {_run.RunId} has no fact table to "
                    + "answer from. It needs dates, and a run of this release."
            );

        var hasLevels = _facts.Exists(fact => fact.RiskGroup != GroupedBook.Baseline);
        Study = _plan.Study with
        {
            Factors = [.. _plan.SegmentColumns.Union(hasLevels ? _plan.Factors : [])],
        };
    }

    public StudySettings Study { get; }

    public IReadOnlyList<string> Columns => [];

    public IReadOnlyList<TimeColumn> Times { get; } =
    [.. TimeColumn.All.Where(time => time is { Step: 12, Kind: not TimeColumn.Clock.Entry })];

    public bool HasAmounts => _facts[0].ExposureAmount is not null;

    public string Version => $"run {_run.RunId} {_run.FinishedAt}";

    public SlicedBook Count(
        IReadOnlyList<FactorSettings> columns,
        Slicing slicing,
        CancellationToken cancellation
    )
    {
        if (
            slicing.PolicyStep != 12
            || columns.Any(column => Study.Factors?.Contains(column) != true)
        )
        {
            throw LapseException.Usage(
                "The policies cannot be read, so this comes from the last run's fact "
                    + "table. That has whole years and the study's own levels, and no months, "
                    + "bands or ranges."
            );
        }

        var groups = _facts.GroupBy(fact => (fact.Segment, fact.RiskGroup)).ToList();
        var levels = groups.ConvertAll(group =>
            columns.Select(column => LevelOf(column, group.First())).ToArray()
        );

        string[] LabelsOf(int column) =>
            [
                .. NaturalOrder
                    .Sort(levels.Select(ofGroup => ofGroup[column]).Distinct(), level =>
                        level.Label
                    )
                    .OrderBy(level => level.Order)
                    .Select(level => level.Label),
            ];

        string[][] labels = [.. Enumerable.Range(0, columns.Count).Select(LabelsOf)];
        var cells = groups.Zip(levels, (facts, ofGroup) =>
            CellOf(
                [.. ofGroup.Select((level, column) => Array.IndexOf(labels[column], level.Label))],
                facts
            )
        );
        var warning = new Warning(
            "from_results",
            $"The policies cannot be read, so this comes from the fact table of run {_run.RunId}."
        );
        return new SlicedBook(
            labels,
            [.. cells],
            Slicing.ByBothYears,
            _run.CutOffDate(),
            [warning]
        );
    }

    public void Dispose() { }

    private static SlicedCell CellOf(int[] levels, IEnumerable<ExperienceCellRow> facts)
    {
        var slices = new SliceTable();
        var referenceRates = new Dictionary<Slice, double>();
        foreach (var fact in facts)
        {
            var slice = new Slice(
                EntryMonth: 0,
                (short)(12 * (fact.PolicyYear - 1)),
                (short)(12 * (fact.CalendarYear - Days.FirstYear)),
                fact.IsCompleteYear
            );
            slices[slice] = new SliceTotals(
                Years: new(
                    fact.Exposure,
                    fact.ExposureAmount ?? 0,
                    fact.ExposureAmountSquared ?? 0
                ),
                Lapses: new(fact.Lapses, fact.LapsesAmount ?? 0, Square: 0),
                OtherExits: new(fact.OtherExits, fact.OtherExitsAmount ?? 0, Square: 0)
            );
            if (fact.ExpectedReference is { } expected)
                referenceRates[slice] = expected / fact.Exposure;
        }

        return new SlicedCell(
            levels,
            slices,
            referenceRates.Count > 0 ? referenceRates.GetValueOrDefault : null
        );
    }

    private (string Label, int Order) LevelOf(FactorSettings column, ExperienceCellRow fact)
    {
        var place = Array.IndexOf(_plan.SegmentColumns, column);
        if (place < 0)
        {
            var row = _groups[fact.RiskGroup].First(level => column.IsNamed(level.Factor));
            return (row.Level, row.LevelOrder);
        }

        // A segment's label is like "product=a, region=north".
        var names = _plan.SegmentColumns.Select(each => $"{Regex.Escape(each.Name)}=(.*?)");
        return (
            Regex
                .Match(fact.Segment, $"^{string.Join(", ", names)}$", RegexOptions.Singleline)
                .Groups[place + 1]
                .Value,
            Order: 0
        );
    }
}
