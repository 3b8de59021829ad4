using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Grouping.Exposures;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>A policy year from 1, or a calendar year.</summary>
internal readonly record struct ExperienceYear(ExposureConvention Basis, int Year);

/// <summary>
/// A year's exposure and lapses, and the lapses that the model and the table expect.
/// </summary>
internal record struct ExperienceTotals(Exposed Exposed, Weight Model, Weight Reference)
{
    public static ExperienceTotals operator +(ExperienceTotals a, ExperienceTotals b) =>
        new(a.Exposed + b.Exposed, a.Model + b.Model, a.Reference + b.Reference);
}

/// <summary>The totals of each year on each basis.</summary>
/// <param name="lastYear">The calendar year of the cut-off.</param>
/// <param name="years">How many there will be on each basis, at a guess.</param>
internal sealed class ExperienceYears(int lastYear, int years)
{
    private readonly ExperienceTotals[][] _byBasis =
    [
        [],
        [],
        [],
    ];

    public ref ExperienceTotals At(ExposureConvention basis, int year) =>
        ref At((int)basis, PlaceOf(basis, year));

    public void Absorb(ExperienceYears other)
    {
        foreach (var (basis, totals) in other._byBasis.Index())
        {
            for (var place = totals.Length - 1; place >= 0; place--)
                At(basis, place) += totals[place];
        }
    }

    /// <summary>By basis, then by year. Some may be empty.</summary>
    public IEnumerable<(ExperienceYear Year, ExperienceTotals Totals)> InOrder()
    {
        foreach (var basis in Enum.GetValues<ExposureConvention>())
        {
            var labelled = _byBasis[(int)basis]
                .Select(
                    (totals, place) => (new ExperienceYear(basis, PlaceOf(basis, place)), totals)
                );
            foreach (
                var year in basis == ExposureConvention.CalendarYear ? labelled.Reverse() : labelled
            )
                yield return year;
        }
    }

    // Calendar years are counted back from the one after the cut-off. The same sum turns them back.
    private int PlaceOf(ExposureConvention basis, int year) =>
        basis == ExposureConvention.CalendarYear ? lastYear + 1 - year : year;

    private ref ExperienceTotals At(int basis, int place)
    {
        if (place >= _byBasis[basis].Length)
            Array.Resize(ref _byBasis[basis], Math.Max(place + 1, years + 2));
        return ref _byBasis[basis][place];
    }
}
