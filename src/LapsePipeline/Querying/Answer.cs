using LapsePipeline.Deriving.Actuarial;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Grouping.Exposures;
using LapsePipeline.Results;
using LapsePipeline.Survival;

namespace LapsePipeline.Querying;

/// <summary>A group's lapses against its exposure, and against what was expected.</summary>
internal sealed record RateFigures
{
    public required double Exposure { get; init; }

    public required double Lapses { get; init; }

    public required Estimate LapseRate { get; init; }

    public required double Credibility { get; init; }

    public required double OtherExits { get; init; }

    /// <summary>At the whole book's rates in the same policy years.</summary>
    public required double ExpectedAverage { get; init; }

    public required Estimate? AeAverage { get; init; }

    public required double? ExpectedReference { get; init; }

    public required Estimate? AeReference { get; init; }
}

/// <summary>
/// The share of a group that would last to the end of a policy month, if there were no other exits.
/// </summary>
internal sealed record SurvivalFigures(
    int Month,
    double Exposed,
    double Lapses,
    Estimate? Survival
);

/// <param name="Labels">One for each of the query's groupings.</param>
/// <param name="Figures">A <see cref="RateFigures"/> or a <see cref="SurvivalFigures"/>.</param>
internal sealed record AnswerRow(object[] Labels, object Figures);

/// <summary>What a query found.</summary>
internal sealed class Answer
{
    private const int MostRows = 100_000;

    private readonly Query _query;
    private readonly Slicing _slicing;

    // The whole book, whatever the conditions.
    private readonly Dictionary<int, SliceTotals> _everyoneByPolicyMonth = [];

    public Answer(Query query, IQuerySource source, CancellationToken cancellation)
    {
        var plan = new QueryPlan(query, source);
        var book = source.Count(plan.Counted, plan.Slicing, cancellation);
        _query = query;
        _slicing = book.Slicing;

        var groups = Gather(plan, book, cancellation);
        var smallest = source.Study.SmallestGroup ?? 0;
        var months =
            query.Kind == QueryKind.Persistency
                ? StudyDefaults.PersistencyMonthsOf(source.Study)
                : null;
        var withheld = groups.Count(group => group.Value.FewestPolicies < smallest);
        foreach (
            var (places, group) in groups.Where(group => group.Value.FewestPolicies >= smallest)
        )
        {
            object[] labels =
            [
                .. plan.Columns.Zip(places, (column, place) => column.Label(book, place)),
            ];
            IEnumerable<object> figures =
                query.Kind == QueryKind.Rates
                    ? RatesOf(group)
                    : SurvivalOf(group, smallest)
                        .Where(figure => months?.Contains(figure.Month) != false);
            Rows.AddRange(figures.Select(figure => new AnswerRow(labels, figure)));
            if (Rows.Count > MostRows)
                throw TooLarge();
        }

        By = plan.Columns.ConvertAll(column => column.Name);
        CutOff = book.CutOff;
        Basis = (plan.IsOfCompletePeriods, _slicing.GoesByCalendar) switch
        {
            (true, _) => ExposureConvention.CompletePolicyYear,
            (_, true) => ExposureConvention.CalendarYear,
            _ => ExposureConvention.PolicyYear,
        };
        Warnings =
        [
            .. book.Warnings.Where(warning =>
                warning.Code != "missing_amount" || query.Measure == Measure.Amount
            ),
        ];
        if (withheld > 0)
            Warnings.Add(
                new Warning(
                    "small_groups_withheld",
                    $"{withheld:N0} group(s) are left out, since they may have fewer than "
                        + $"{smallest:N0} policies (Study.SmallestGroup)."
                )
            );
    }

    public List<string> By { get; }

    public List<AnswerRow> Rows { get; } = [];

    public DateOnly CutOff { get; }

    public ExposureConvention Basis { get; }

    public List<Warning> Warnings { get; }

    /// <summary>
    /// Those of a file or of JSON. A grouping that is named as a figure is has "by_" before it.
    /// </summary>
    public string[] Headings
    {
        get
        {
            var figures = RowMap
                .For(_query.Kind == QueryKind.Rates ? typeof(RateFigures) : typeof(SurvivalFigures))
                .Columns;
            return [.. By.Select(name => figures.Contains(name) ? $"by_{name}" : name), .. figures];
        }
    }

    /// <summary>What was counted, in words.</summary>
    public string Description
    {
        get
        {
            var time = (_query.Kind, Basis) switch
            {
                (not QueryKind.Rates, _) => "the policy months that could be observed whole",
                (_, ExposureConvention.CompletePolicyYear) =>
                    "the policy years that could be observed whole",
                _ => "every day observed",
            };
            var rates =
                _query.Kind == QueryKind.Rates
                    ? " Exposure is in years, and rates are yearly."
                    : "";
            return $"By {Json.Name(_query.Measure)}, over {time}, up to {CutOff.Iso()}.{rates}";
        }
    }

    public string WhyEmpty =>
        "No exposure meets these conditions. Check their values"
        + (
            _query.Kind == QueryKind.Rates && Basis == ExposureConvention.CompletePolicyYear
                ? ", or count part years too."
                : "."
        );

    public static LapseException TooLarge() =>
        LapseException.Usage(
            $"The answer would be too large to use: the limit is {MostRows:N0} rows. "
                + "Group by less, use bands, or take years in place of months."
        );

    public IEnumerable<object?[]> Values() =>
        Rows.Select(
            object?[] (row) =>
                [.. row.Labels, .. RowMap.For(row.Figures.GetType()).Values(row.Figures)]
        );

    /// <summary>As JSON has it.</summary>
    public AnswerDocument Document()
    {
        var headings = Headings;
        var rows = Values().Select(values => headings.Zip(values).ToDictionary());
        return new AnswerDocument(CutOff, _query.Measure, Basis, [.. rows], Warnings);
    }

    private SortedDictionary<int[], AnswerGroup> Gather(
        QueryPlan plan,
        SlicedBook book,
        CancellationToken cancellation
    )
    {
        var isSelected = plan.Selection(book);
        var groups = new SortedDictionary<int[], AnswerGroup>(
            Comparer<int[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b))
        );
        foreach (var cell in book.Cells)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (
                var (slice, totals) in cell.Slices.Where(each =>
                    each.Key.IsComplete || !plan.IsOfCompletePeriods
                )
            )
            {
                _everyoneByPolicyMonth[slice.PolicyMonth] =
                    _everyoneByPolicyMonth.GetValueOrDefault(slice.PolicyMonth) + totals;
                if (!isSelected(cell, slice))
                    continue;

                int[] places = [.. plan.Columns.Select(column => column.PlaceOf(cell, slice))];
                if (!groups.TryGetValue(places, out var group))
                    group = groups[places] =
                        groups.Count < MostRows ? new AnswerGroup(_slicing) : throw TooLarge();
                group.Add(slice, totals, cell.ReferenceRate?.Invoke(slice));
            }
        }

        return groups;
    }

    // Limits are those of the chance of lapse in one period, of which a year may have several.
    private ObservedRate? InPeriods(SliceTotals totals) =>
        ObservedRate.Of(
            new Exposed(totals.Years * _slicing.PeriodsInYear, totals.Lapses),
            _query.Measure
        );

    private RateFigures[] RatesOf(AnswerGroup group)
    {
        var total = group.Total;
        if (InPeriods(total) is not { } observed)
            return [];

        double AtEveryonesRate(int policyMonth, SliceTotals own) =>
            _everyoneByPolicyMonth[policyMonth] is var everyone
            && observed.Measured(everyone.Years) is > 0 and var years
                ? observed.Measured(own.Years) * observed.Measured(everyone.Lapses) / years
                : 0;

        var onAverage = group.ByPolicyMonth.Sum(month => AtEveryonesRate(month.Key, month.Value));
        var onReference = group.OnReference?.By(_query.Measure);
        var (rate, lower, upper) = observed.Rate;
        var periods = _slicing.PeriodsInYear;
        return
        [
            new RateFigures
            {
                Exposure = observed.Measured(total.Years),
                Lapses = observed.Lapses,
                LapseRate = new Estimate(rate * periods, lower * periods, upper * periods),
                Credibility = observed.Credibility,
                OtherExits = observed.Measured(total.OtherExits),
                ExpectedAverage = onAverage,
                AeAverage = observed.Against(onAverage),
                ExpectedReference = onReference,
                AeReference = observed.Against(onReference),
            },
        ];
    }

    // It ends where too few policies are left to be shown.
    private IEnumerable<SurvivalFigures> SurvivalOf(AnswerGroup group, int smallest)
    {
        var months = group
            .ByPolicyMonth.TakeWhile(month => 12 * month.Value.Years.Count >= smallest)
            .Select(month => (Opens: month.Key, Observed: InPeriods(month.Value)))
            .TakeWhile(month => month.Observed is not null)
            .Select(month => (month.Opens, Observed: month.Observed!))
            .ToList();

        LifeTableRow RowOf(int opens, ObservedRate observed) =>
            new(
                opens,
                opens + 1,
                observed.SampleSize,
                observed.SampleSize * Math.Min(1, observed.Rate.Value)
            );

        var estimates = LifeTableEstimates.Of(
            months.Select(month => RowOf(month.Opens, month.Observed))
        );
        return months.Zip(estimates, (month, estimate) =>
            new SurvivalFigures(
                month.Opens + 1,
                month.Observed.Exposure,
                month.Observed.Lapses,
                estimate.Survival
            )
        );
    }
}

internal sealed record AnswerDocument(
    DateOnly CutOff,
    Measure Measure,
    ExposureConvention Basis,
    IReadOnlyList<Dictionary<string, object?>> Rows,
    IReadOnlyList<Warning> Warnings
);
