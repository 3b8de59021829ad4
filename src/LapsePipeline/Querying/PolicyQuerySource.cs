using LapsePipeline.Grouping;
using LapsePipeline.Grouping.Exposures;
using LapsePipeline.Grouping.Levels;
using LapsePipeline.Settings;
using LapsePipeline.Survival;

namespace LapsePipeline.Querying;

/// <summary>
/// Counts a query in the store or on a warehouse's server, as a run would count its factors.
/// </summary>
internal sealed class PolicyQuerySource : IQuerySource
{
    private const int MostSlices = 2_000_000;

    // Those of a run's warnings that bear on a query too.
    private static readonly string[] Relevant =
    [
        "column_not_kept",
        "factor_changes",
        "no_history",
        "missing_amount",
        "similar_levels",
        "rejected_rows",
        "cut_off_after_data",
    ];

    private readonly IPolicySource _source;
    private readonly RunSettings _settings;
    private readonly CutOffRule _cutOffRule;
    private readonly Lazy<StudySettings> _study;

    /// <param name="source">It is disposed with this.</param>
    public PolicyQuerySource(
        IPolicySource source,
        RunSettings settings,
        CutOffRule cutOffRule,
        CancellationToken cancellation
    )
    {
        source.Connect(cancellation);
        if (!source.HasDates)
            throw LapseException.Usage(
                "A query needs dates, and this book has durations alone. "
                    + "'lapse run' gives its life table and its rates by policy year."
            );

        _source = source;
        _settings = settings;
        _cutOffRule = cutOffRule;
        var cutOff = cutOffRule.Choose(source.LatestDate).Date;

        // A numeric score takes a pass over the book to be cut into thirds.
        _study = new(() =>
            settings.Study with
            {
                Factors = source.ResolveFactors(settings.Study, cutOff, warnings: [], cancellation),
            }
        );
    }

    public StudySettings Study => _study.Value;

    public IReadOnlyList<string> Columns => _source.Columns;

    public IReadOnlyList<TimeColumn> Times => TimeColumn.All;

    public bool HasAmounts => _source.HasAmounts;

    public string? Version =>
        _source is LocalSource { Token: { } token }
            ? $"{token} {_cutOffRule.Choose(_source.LatestDate).Date.Iso()} {_settings.ToJson()}"
            : null;

    public SlicedBook Count(
        IReadOnlyList<FactorSettings> columns,
        Slicing slicing,
        CancellationToken cancellation
    )
    {
        var (segmentBy, ofReference) = NamedByReference();
        var study = Study with
        {
            SegmentBy = segmentBy,
            Models = [new() { Name = "overall", Terms = [] }],
            Forecast = new(),
            Basis = null,
        };

        Tally CountAt(DateOnly date)
        {
            var plan = new StudyPlan(
                _settings with
                {
                    Study = study,
                },
                [.. ofReference, .. columns],
                date
            );
            var slicer = new SliceCounter(plan.Clock, slicing, MostSlices, () =>
                throw Answer.TooLarge()
            );
            var tally = Tally.OfSlices(
                plan,
                HasAmounts,
                slicer,
                [.. plan.SegmentColumns.Concat(plan.Factors).Select(CoderOf)]
            );
            _source.Feed(tally, cancellation);
            return tally;
        }

        var (cutOff, counted) = _cutOffRule.Settle(_source, CountAt);
        var levels = Array.ConvertAll(counted.Coders, coder => new ColumnLevels(
            coder,
            missingIsLevel: true
        ));
        var references = new GroupReferences(counted.Plan, levels);
        var cells = new SlicedCell[counted.Cells.Count];

        void Slice(int place)
        {
            int[] ofCell =
            [
                .. levels.Zip(counted.Cells[place].Codes, (column, code) => column.LevelOf(code)),
            ];
            cells[place] = new SlicedCell(
                ofCell[^columns.Count..],
                counted.Cells[place].Tally.Slices(),
                RatesOf(references.For(ofCell), slicing)
            );
        }

        Parallelism.For(cells.Length, Slice, cancellation);
        var warnings = counted
            .AllWarnings()
            .Concat(cutOff.Warnings)
            .Where(warning => Relevant.Contains(warning.Code));
        return new SlicedBook(
            [.. levels[^columns.Count..].Select(column => column.Labels)],
            cells,
            slicing,
            cutOff.Date,
            [.. warnings.Distinct()]
        );
    }

    public void Dispose() => _source.Dispose();

    private static LevelCoder CoderOf(FactorSettings column) =>
        new(column, isSegment: true)
        {
            WhenTooMany = () =>
                LapseException.Usage(
                    $"'{column.Name}' has more than {Limits.Segments:N0} different values. "
                        + $"If it is a number, give it bands, like {column.Name}:0,100,500."
                ),
        };

    // The table's chance of lapse in each of the periods to whose end a lapse is exposed.
    private static Func<Slice, double>? RatesOf(ReferenceTable? table, Slicing slicing)
    {
        if (table is null)
            return null;

        var periods = slicing.PeriodsInYear;
        var periodsInStep = periods * slicing.PolicyStep / 12.0;
        return slice =>
            periods
            * (
                1
                - Math.Pow(
                    1 - table.Rate(slice.PolicyMonth, slice.PolicyMonth + slicing.PolicyStep),
                    1 / periodsInStep
                )
            );
    }

    // The columns that the reference table's rates vary by are counted too.
    private (string[] SegmentBy, FactorSettings[] Factors) NamedByReference()
    {
        var names = (_settings.ReferenceByGroup ?? [])
            .SelectMany(group => group.Levels.Keys)
            .Distinct()
            .ToList();
        FactorSettings[] factors =
        [
            .. (Study.Factors ?? []).Where(factor => names.Exists(factor.AnswersTo)),
        ];
        return (
            [
                .. (Study.SegmentBy ?? []).Where(column =>
                    names.Exists(new FactorSettings { Name = column }.AnswersTo)
                ),
            ],
            factors
        );
    }
}
