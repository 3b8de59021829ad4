using System.Text;

namespace LapsePipeline.Tests.Drivers;

/// <summary>A drawn policy, from which a test works out the columns of its extract.</summary>
internal sealed record PlantedPolicy
{
    public required DateOnly Inception { get; init; }

    /// <summary>Null while in force.</summary>
    public DateOnly? Exit { get; init; }

    public string Status { get; init; } = "Active";

    public required bool PaysMonthly { get; init; }

    public required int Age { get; init; }

    /// <summary>From 0 to 11.</summary>
    public required int Region { get; init; }

    public bool HasLapsed => Status == "Lapsed";

    public double YearsInForce =>
        ((Exit ?? PlantedBook.End).DayNumber - Inception.DayNumber) / 365.25;
}

/// <summary>
/// An extract whose lapses follow a Weibull law with a falling hazard, times a known risk. A few
/// policies end by death.
/// </summary>
internal sealed class PlantedBook(int seed, int policies = 5_000)
{
    public static readonly DateOnly End = new(2025, 12, 31);

    private const double Shape = 0.8;

    private readonly Random _random = new(seed);
    private readonly Dictionary<string, Func<PlantedPolicy, object>> _columns = new()
    {
        ["payment"] = policy => policy.PaysMonthly ? "monthly" : "annual",
        ["age"] = policy => policy.Age,
        ["region"] = policy => $"R{policy.Region}",
    };

    /// <summary>By default a flag, a number and a word of twelve levels each play a part.</summary>
    public Func<PlantedPolicy, double> Risk { get; init; } =
        policy =>
            (policy.PaysMonthly ? 1.5 : 1)
            * Math.Exp(-0.015 * (policy.Age - 45))
            * (policy.Region % 3 == 0 ? 1.6 : 1);

    /// <summary>The hazard run up in the first year, at a risk of 1.</summary>
    public double FirstYearHazard { get; init; } = 0.1;

    /// <summary>Which policies the extract has.</summary>
    public Func<PlantedPolicy, bool> Includes { get; init; } = _ => true;

    /// <summary>Durations in months in place of the dates.</summary>
    public bool IsUndated { get; init; }

    /// <summary>Those of the last <see cref="Text"/>.</summary>
    public List<PlantedPolicy> Policies { get; private set; }

    public PlantedBook With(string header, Func<PlantedPolicy, object> value)
    {
        _columns[header] = value;
        return this;
    }

    /// <summary>Adds twenty columns that have nothing to do with lapses.</summary>
    public PlantedBook WithNoise()
    {
        foreach (var levels in (int[])[2, 2, 3, 4, 6, 10, 25, 60, 150])
            With($"word_{_columns.Count}", _ => $"w{_random.Next(levels)}");
        foreach (var values in (int[])[2, 5, 12, 40, 1_000])
            With($"whole_{_columns.Count}", _ => _random.Next(values));

        return With("skewed", _ => Math.Round(1_000 * Math.Exp(Exponential()), 2))
            .With("signed", _ => Math.Round(Exponential() - Exponential(), 3))
            .With("mostly_zero", _ => _random.Next(10) == 0 ? _random.Next(500) : 0)
            .With("often_blank", _ => _random.Next(3) == 0 ? "" : _random.Next(100))
            .With("seldom", _ => _random.Next(50) == 0 ? "Y" : "N")
            .With("long_tail", _ => $"t{(int)(8 * Exponential())}");
    }

    public string Text()
    {
        Policies = [.. Enumerable.Range(0, policies).Select(_ => Draw()).Where(Includes)];
        var times = IsUndated ? "months" : "inception_date,exit_date";
        var text = new StringBuilder(
            $"policy_id,{times},status,{string.Join(',', _columns.Keys)}\n"
        );
        foreach (var (index, policy) in Policies.Index())
        {
            var values = string.Join(',', _columns.Values.Select(value => value(policy)));
            text.Append($"P{index},{Times(policy)},{policy.Status},{values}\n");
        }

        return text.ToString();
    }

    private string Times(PlantedPolicy policy) =>
        IsUndated
            ? $"{Math.Ceiling(policy.YearsInForce * 12)}"
            : $"{policy.Inception:yyyy-MM-dd},{policy.Exit:yyyy-MM-dd}";

    private double Exponential() => -Math.Log(1 - _random.NextDouble());

    private PlantedPolicy Draw()
    {
        var policy = new PlantedPolicy
        {
            Inception = End.AddDays(-_random.Next(1, 10 * 365)),
            PaysMonthly = _random.Next(2) == 0,
            Age = _random.Next(20, 70),
            Region = _random.Next(12),
        };

        var toLapse = Math.Pow(Exponential() / (FirstYearHazard * Risk(policy)), 1 / Shape);
        var toDeath = 100 * Exponential();
        var days = Math.Ceiling(365.25 * Math.Min(toLapse, toDeath));
        if (policy.Inception.DayNumber + days > End.DayNumber)
            return policy;

        var status = toLapse < toDeath ? "Lapsed" : "Death";
        return policy with { Exit = policy.Inception.AddDays((int)days), Status = status };
    }
}
