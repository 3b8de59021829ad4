using LapsePipeline.Deriving;
using LapsePipeline.Generation;
using LapsePipeline.Grouping;
using LapsePipeline.Settings;
using LapsePipeline.Survival;
using LapsePipeline.Tests;

namespace LapsePipeline.Benchmarks.GeneratedBooks;

/// <summary>One generated book, studied with default settings a year before its end.</summary>
internal sealed class BookTrial
{
    private static readonly DateOnly CutOff = new(2024, 12, 31);

    private readonly Simulation _truth;

    public BookTrial(Simulation truth)
    {
        _truth = truth;
        var settings = new RunSettings(new InputSettings(), new StudySettings(), null, null);
        var year = FollowUp.Between(CutOff, truth.CutOff, 12);
        var tally = Tally.Count(new GeneratedSource(truth), settings, CutOff, [year], default);
        var book = GroupedBook.CountFrom(tally);
        var segment = SegmentHistory.FitWholeBook(book, withBasis: false, default).Now;
        var chosen = segment.Chosen;

        IsLawChosen = chosen.Model.Distribution.IsParametric;
        Forecast = new Forecast(segment, chosen).Totals(12).First().ExpectedLapses;
        ActualLapses = FollowedPolicies.Among(segment.Everyone.Months, 0).Lapses;
        Warnings =
        [
            .. SegmentWarnings.Of(segment, [], [], basis: null).Select(warning => warning.Code),
        ];
        foreach (var group in chosen.Table.Groups)
        {
            if (TrueMedian(chosen.Table.Factors, group.Levels) is { } median)
                MediansCovered.Add(Covers(chosen.Curve(group).Median, median));
        }
    }

    public bool IsLawChosen { get; }

    public Estimate Forecast { get; }

    public long ActualLapses { get; }

    public HashSet<string> Warnings { get; }

    /// <summary>For each group of which half have lapsed.</summary>
    public List<bool> MediansCovered { get; } = [];

    public bool IsForecastCovered => Covers(Forecast, ActualLapses);

    private static bool Covers(Estimate estimate, double truth) =>
        estimate?.Lower <= truth && truth <= (estimate.Upper ?? double.PositiveInfinity);

    private double? TrueMedian(int[] factors, int[] levels)
    {
        bool IsInGroup(int[] cell) => factors.Select(factor => cell[factor]).SequenceEqual(levels);

        var cells =
            from age in Enumerable.Range(0, _truth.AgeEffects.Length)
            from score in Enumerable.Range(0, _truth.ScoreEffects.Length)
            where IsInGroup([age, score])
            select (age, score);
        return new TrueLifeTable(_truth, CutOff, cells).Median();
    }
}
