using LapsePipeline.Grouping.Exposures;

namespace LapsePipeline.Deriving.Basis;

/// <summary>
/// Exposure and lapses by policy year, in each of some stretches of the calendar. Stretch 0 ends at
/// the run's cut-off, and policy year 0 is the first.
/// </summary>
internal sealed class ExperienceGrid(int stretches)
{
    private readonly Exposed[]?[] _byStretch = new Exposed[stretches][];

    public ref Exposed At(int stretch, int year)
    {
        ref var years = ref _byStretch[stretch];
        if (years is null || year >= years.Length)
            Array.Resize(ref years, year + 2);
        return ref years[year];
    }

    public void Absorb(ExperienceGrid other)
    {
        foreach (var (stretch, years) in other._byStretch.Index())
        {
            for (var year = (years?.Length ?? 0) - 1; years is not null && year >= 0; year--)
                At(stretch, year) += years[year];
        }
    }

    /// <summary>One stretch, by policy year.</summary>
    public Exposed[] In(int stretch) => _byStretch[stretch] ?? [];

    /// <summary>All of the stretches together, by policy year.</summary>
    public Exposed[] Weighted(Func<int, double> weightOfStretch)
    {
        var sums = new Exposed[_byStretch.Max(years => years?.Length ?? 0)];
        for (var stretch = 0; stretch < stretches; stretch++)
        {
            var weight = weightOfStretch(stretch);
            foreach (var (year, exposed) in In(stretch).Index())
                sums[year] += exposed * weight;
        }
        return sums;
    }
}
