using LapsePipeline.Intake.Evidence;
using LapsePipeline.Intake.Statuses;
using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>What a duration counts, where no dates show it.</summary>
internal sealed class UnitChoice(ColumnSample sample, Reading reading)
{
    private const string Key = nameof(InputSettings.DurationUnit);

    private static readonly Dictionary<DurationUnit, HeaderHint> Hints = new()
    {
        [DurationUnit.Months] = HeaderHint.Months,
        [DurationUnit.Days] = HeaderHint.Days,
        [DurationUnit.Years] = HeaderHint.Years,
        [DurationUnit.Weeks] = HeaderHint.Weeks,
        [DurationUnit.Quarters] = HeaderHint.Quarters,
    };

    public static List<DurationUnit> NamedBy(SampledColumn column)
    {
        // A monthly charge is no number of months.
        if (column.Suggests(HeaderHint.Monthly))
            return [];

        return [.. Hints.Keys.Where(unit => column.Suggests(Hints[unit]))];
    }

    public void Choose(SampledColumn duration)
    {
        if (reading.Input.DurationUnit is not null)
            return;

        // The name of a column that is only a guess must not settle the unit of another.
        if (reading.IsOpen(DurationChoice.Part))
            Ask(duration, "What does that duration count?");
        else if (NamedBy(duration) is [var named])
            reading.Input.DurationUnit = named;
        else if (!TakeMonthsFromCharges(duration))
            Ask(duration, $"What does {duration.Quoted} count? It runs to {Longest(duration):N0}.");
    }

    private static double Longest(SampledColumn duration) =>
        duration.Numbers.Where(double.IsFinite).DefaultIfEmpty().Max();

    private static bool IsProduct(SampledColumn total, SampledColumn rate, SampledColumn duration)
    {
        const double tolerance = 0.15;
        const double most = 0.8;

        bool IsNear(int row)
        {
            var product = rate.Numbers[row] * duration.Numbers[row];
            return Math.Abs(total.Numbers[row] - product) < tolerance * product;
        }

        return total.Filled.Share(IsNear) >= most;
    }

    private bool TakeMonthsFromCharges(SampledColumn duration)
    {
        var numbers = sample.Usable.Where(column => column.IsNumbers && column != duration);
        var sums =
            from charge in numbers
            where duration.IsNumbers && charge.Suggests(HeaderHint.Monthly)
            from total in numbers
            where IsProduct(total, charge, duration)
            select $"times {charge.Quoted} it gives {total.Quoted}";
        if (sums.FirstOrDefault() is not { } evidence)
            return false;

        reading.Input.DurationUnit = DurationUnit.Months;
        reading.Notes.Add($"{duration.Quoted} counts months: {evidence}.");
        return true;
    }

    private void Ask(SampledColumn duration, string text)
    {
        var longest = reading.IsOpen(DurationChoice.Part) ? 0 : Longest(duration);
        var units = NamedBy(duration)
            .Union(Hints.Keys)
            .Union(Enum.GetValues<DurationUnit>())
            .Where(unit => longest * DurationReader.DaysIn(unit) < Days.Count / 3)
            .DefaultIfEmpty();
        reading.Ask(Key, text, [.. units.Select(unit => $"{unit}")]);
    }
}
