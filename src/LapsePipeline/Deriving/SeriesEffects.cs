using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Settings;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving;

/// <summary>
/// What the study's outside series do to a segment's lapses, and what to make of that.
/// </summary>
internal sealed class SeriesEffects
{
    private const string TooLittle =
        "It has no estimate: it is constant, or too few months have both a value and enough lapses.";

    private const string LikeTrend =
        "The data cannot tell its effect from a trend: "
        + "lapses moved with it, but would fit as well by drifting on their own.";

    private const string NoEffect = "The data shows no clear effect: its limits hold 0.";

    private readonly SegmentFits _segment;
    private readonly List<(SeriesValues Series, SeriesEffect? Effect)> _effects;

    public SeriesEffects(SegmentFits segment)
    {
        var calendar = segment.Chosen is { } chosen ? segment.CalendarOf(chosen)?.Model : null;
        var series = segment.Book.Plan.Settings.SeriesValues ?? [];
        _segment = segment;
        _effects = [.. series.Select((values, place) => (values, calendar?.SeriesEffects[place]))];
    }

    public IEnumerable<SeriesEffectRow> Rows() =>
        _effects.Select(each => new SeriesEffectRow
        {
            Segment = _segment.Segment.Label,
            Series = each.Series.Name,
            Estimate = each.Effect?.Effect,
            Reason = each.Effect switch
            {
                null => TooLittle,
                { IsLikeTrend: true } => LikeTrend,
                { Effect: { Lower: <= 0, Upper: >= 0 } } => NoEffect,
                _ => null,
            },
        });

    /// <summary>
    /// What a scenario's shifts do to the hazard. Null if one of its series has no estimate.
    /// </summary>
    public SeriesShift? ShiftOf(ScenarioSettings scenario)
    {
        var moves = new List<SeriesShift.Move>();
        foreach (var (name, shift) in scenario.Series ?? [])
        {
            if (
                _effects.Find(each => StudyPlan.Same(each.Series.Name, name))
                is not
                (var series, { } effect)
            )
                return null;
            moves.Add(
                new(series.LagMonths, shift * effect.Effect.Value, shift * effect.StandardError)
            );
        }

        return new SeriesShift(moves);
    }

    /// <summary>Those of the whole book stand for every segment's.</summary>
    public IEnumerable<Warning> Warnings()
    {
        foreach (var (series, effect) in _effects)
        {
            foreach (var warning in OfCoverage(series))
                yield return warning;

            if (effect is null)
                yield return new Warning(
                    "series_unclear",
                    $"{series.Name}: {TooLittle} Scenarios that shift it are left out."
                );
            else if (effect.IsLikeTrend)
                yield return new Warning(
                    "series_unclear",
                    $"{series.Name}: {LikeTrend} Treat scenarios that shift it as a guess."
                );
        }
    }

    private IEnumerable<Warning> OfCoverage(SeriesValues series)
    {
        var clock = _segment.Book.Plan.Clock;
        var needed = Enumerable
            .Range(series.LagMonths, Math.Min(SeriesValues.MonthsUsed, _segment.MonthsOfHistory))
            .Select(clock.MonthOf);
        var gaps = needed
            .Where(month =>
                month > series.FirstMonth && month < series.LastMonth() && series.In(month) is null
            )
            .ToList();
        if (gaps.Count > 0)
        {
            yield return new Warning(
                "series_gap",
                $"The series {series.Name} lacks {gaps.Count} month(s), from "
                    + $"{gaps[^1]:yyyy-MM} to {gaps[0]:yyyy-MM}. "
                    + "They are left out of its estimate. Add them to its file."
            );
        }

        var lastNeeded = clock.MonthOf(series.LagMonths);
        if (series.LastMonth() < lastNeeded)
        {
            yield return new Warning(
                "series_ends_early",
                $"The series {series.Name} ends in {series.LastMonth():yyyy-MM}, and the "
                    + $"study needs it up to {lastNeeded:yyyy-MM}. "
                    + "It is taken to have stayed at its last value. Bring its file up to date."
            );
        }
    }
}

/// <summary>What shifting some series does to the hazard, each after its own lag.</summary>
internal sealed class SeriesShift(List<SeriesShift.Move> moves)
{
    public static SeriesShift None { get; } = new([]);

    /// <summary>Of the log of its full effect.</summary>
    public double StandardError => Math.Sqrt(moves.Sum(move => move.Error * move.Error));

    /// <param name="month">The first after the cut-off is 1.</param>
    public double MultipleIn(int month) =>
        Math.Exp(moves.Where(move => month > move.LagMonths).Sum(move => move.LogEffect));

    /// <param name="year">The first after the cut-off is 0.</param>
    public double MultipleInYear(int year) =>
        moves.Count == 0 ? 1 : Enumerable.Range(12 * year + 1, 12).Average(MultipleIn);

    internal sealed record Move(int LagMonths, double LogEffect, double Error);
}
