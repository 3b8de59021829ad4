using LapsePipeline.Intake.Evidence;
using LapsePipeline.Settings;
using MathNet.Numerics.Statistics;

namespace LapsePipeline.Drafting;

/// <summary>
/// Finds the columns that vary between a policy's periods, and the Timing that is safe for each.
/// </summary>
/// <remarks>
/// No file says when a value became known. <c>Previous</c> is right in either case, and merely a
/// period late for a value that was known from the start. So it takes evidence to propose another.
/// </remarks>
internal sealed class ChangingColumns
{
    private const int FewestChanges = 10;
    private const double LeastShareChanging = 0.01;
    private const double LeastShareCarriedOver = 0.7;
    private const double LargestUsualChange = 0.2;

    // Months differ in length, so this much of the usual period counts as a whole one.
    private const double ShareOfPeriod = 0.9;

    // A fall or under 2%, up to 10%, and more.
    private static readonly double[] BandsOfChange = [-1, 0.02, 0.1];

    private readonly ColumnSample _rows;
    private readonly List<Step> _steps = [];

    /// <param name="rows">Every row of some policies.</param>
    public ChangingColumns(ColumnSample rows, int idField, int periodField)
    {
        _rows = rows;
        var days = RepeatedIds.PeriodsIn(rows.Columns[periodField]);
        var policies = rows.Columns[idField]
            .Values.Select(policy => policy.OrderBy(row => days[row]).ToList())
            .ToList();
        var gaps = policies.SelectMany(inOrder =>
            inOrder.Zip(inOrder.Skip(1), (before, now) => days[now] - days[before])
        );

        // Terms start on any day of the year, so a policy's last may lie well before the file's.
        var lastPeriodOpens = days.Max() - ShareOfPeriod * gaps.DefaultIfEmpty(1).Median();
        foreach (var inOrder in policies)
        {
            var stopsEarly = days[inOrder[^1]] < lastPeriodOpens;
            foreach (var (before, now) in inOrder.Zip(inOrder.Skip(1)))
                _steps.Add(new Step(before, now, IsLast: now == inOrder[^1] && stopsEarly));
        }
    }

    public bool Varies(SampledColumn column)
    {
        var cells = _rows.Columns[column.Field].Cells;
        var changes = _steps.Count(step => cells[step.Before] != cells[step.Now]);
        return changes >= Math.Max(FewestChanges, LeastShareChanging * _steps.Count);
    }

    /// <summary>
    /// For a column that varies. Null if it only counts the years, as an age does.
    /// </summary>
    /// <param name="hasFewValues">Whether each value can be a level.</param>
    public FactorSettings? FactorOf(SampledColumn sampled, bool hasFewValues)
    {
        var column = _rows.Columns[sampled.Field];
        var factor = FactorDraft.For(column.Header, column.Field) with
        {
            Timing = Timing.Previous,
            Missing = MissingRule.OwnLevel,
        };

        if (column.IsNumbers && CountsTime(column))
            return null;
        if (column.IsNumbers && IsMostlyZero(column))
            return factor with { Bands = [0, column.Numbers.Where(number => number > 0).Min()] };
        if (hasFewValues)
            return IsState(column) ? factor with { Timing = Timing.Current } : factor;

        return column.IsNumbers && IsPrice(column)
            ? factor with
            {
                Timing = Timing.Change,
                Bands = BandsOfChange,
            }
            : null;
    }

    private static bool IsMostlyZero(SampledColumn column) =>
        column.Filled.All(row => column.Numbers[row] >= 0)
        && column.Filled.Share(row => column.Numbers[row] == 0) is > 0.5 and < 1;

    private bool CountsTime(SampledColumn column)
    {
        var rises = _steps.Select(step => column.Numbers[step.Now] - column.Numbers[step.Before]);
        return rises.Count(rise => rise == 1) > _steps.Count / 2;
    }

    // A way of paying lasts, where a claim or a complaint belongs to one period. What is written as
    // a policy leaves changes mostly in its last row.
    private bool IsState(SampledColumn column)
    {
        bool Changes(Step step) => column.Cells[step.Before] != column.Cells[step.Now];

        var commonest = column.Values.MaxBy(rows => rows.Count())?.Key;
        var fromOthers = _steps.FindAll(step => column.Cells[step.Before] != commonest);
        var carriedOver = fromOthers.Count(step => !Changes(step));
        var changesInLastRows = _steps.Count(step => step.IsLast && Changes(step));
        return !column.IsNumbers
            && !column.Suggests(HeaderHint.Experience)
            && fromOthers.Count >= FewestChanges
            && carriedOver >= LeastShareCarriedOver * fromOthers.Count
            && changesInLastRows <= _steps.Count(Changes) / 2;
    }

    // It moves a little at each renewal. A premium that was earned or paid falls in a last period.
    private bool IsPrice(SampledColumn column)
    {
        double UsualChange(IEnumerable<Step> steps) =>
            steps
                .Select(step =>
                    Math.Abs(column.Numbers[step.Now] / column.Numbers[step.Before] - 1)
                )
                .Where(double.IsFinite)
                .DefaultIfEmpty(0)
                .Median();

        return !column.Suggests(HeaderHint.Experience)
            && UsualChange(_steps) <= LargestUsualChange
            && UsualChange(_steps.Where(step => step.IsLast)) <= LargestUsualChange;
    }

    /// <summary>Two rows of a policy that follow each other.</summary>
    /// <param name="IsLast">Whether its rows stop there, before the file's last period.</param>
    private readonly record struct Step(int Before, int Now, bool IsLast);
}
