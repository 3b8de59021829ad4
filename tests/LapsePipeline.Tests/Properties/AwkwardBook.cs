using System.Text.Json;
using System.Text.Json.Nodes;
using LapsePipeline.Drafting;
using LapsePipeline.Survival;
using LapsePipeline.Tests.Drafting;

namespace LapsePipeline.Tests.Properties;

/// <summary>
/// A generated book of 1 to 300 policies, with exits on anniversaries and on day 0, empty levels
/// and zero amounts. Successive seeds go through every duration rule, exposure rule and
/// distribution.
/// </summary>
internal sealed class AwkwardBook
{
    public static readonly DateOnly ExtractDay = new(2025, 12, 31);

    public static readonly string[] Distributions =
    [
        .. LifetimeDistribution.All.Select(distribution => distribution.Name),
        LifetimeDistribution.KnownBaselineName,
    ];

    private static readonly string[] Bases =
    [
        "{}",
        """{ "Years": 1, "RoundTo": 0.1, "By": [] }""",
        """{ "HalfLifeYears": 0.1, "UltimateFrom": 1 }""",
        """{ "Measure": "Amount", "UltimateFrom": 3 }""",
    ];

    private static readonly JsonDocumentOptions Lenient = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
    };

    private readonly int _seed;
    private readonly Random _random;
    private readonly int _daysOfBusiness;
    private readonly double _shareLeaving;
    private readonly double _shareOfDeaths;
    private readonly double _shareOnAnniversary;
    private readonly double _shareWithoutAmount;

    public AwkwardBook(int seed)
    {
        _seed = seed;
        _random = new Random(seed);
        _daysOfBusiness = OneIn(12) ? 20 : OneOf(400, 1500, 1500, 4000);
        _shareLeaving = OneIn(15) ? 0 : OneOf(0.05, 0.3, 0.6, 0.6, 1);
        _shareOfDeaths = OneIn(15) ? 1 : OneOf(0, 0.1, 0.1, 0.5);
        _shareOnAnniversary = OneOf(0, 0.3, 0.7, 1);
        _shareWithoutAmount = OneOf(0, 0.3, 1);

        var size = OneIn(2) ? _random.Next(1, 301) : (int)Math.Pow(301, _random.NextDouble());
        Policies = [.. Enumerable.Range(1, size).Select(Draw)];
    }

    public List<PlainPolicy> Policies { get; }

    /// <summary>Has 'lapse init' draft the settings, and then varies their Study section.</summary>
    public void Configure(Workspace workspace, string file)
    {
        workspace.Interview(file, TrueAnswer);
        var settings = JsonNode.Parse(File.ReadAllText(workspace["lapse.json"]), null, Lenient);
        settings["Input"]["Columns"]["Amount"] = "amount";

        var study = settings["Study"];
        study["DurationRule"] = RandomBook.Rules[_seed % 3];
        study["OtherExitExposure"] = _seed % 2 == 0 ? "Exact" : "Half";
        study["Distributions"] = JsonSerializer.SerializeToNode(DistributionsToFit());
        study["ReferenceTable"] = workspace.Write("basis.csv", "policy_year,rate\n1,0.2\n2,0.1\n");
        Vary(study);
        workspace.Configure(settings.ToJsonString());
    }

    private static string TrueAnswer(Question question)
    {
        var truth = (question.Status, question.Key) switch
        {
            ("Active", _) => "InForce",
            ("Lapsed", _) => "Lapsed",
            ("Death", _) => "OtherExit",
            (_, "Columns.PolicyId") => "policy_id",
            (_, "Columns.InceptionDate") => "inception_date",
            (_, "Columns.LapseDate") => "lapse_date",
            (_, "Columns.Status") => "status",
            _ => "",
        };
        return question.Options.Contains(truth) ? truth : question.Options[0];
    }

    private string[] DistributionsToFit()
    {
        var own = Distributions[_seed % Distributions.Length];
        return OneIn(2)
            ? [own]
            : [.. new[] { own, "weibull", "loglogistic", "lognormal", "flexible" }.Distinct()];
    }

    private void Vary(JsonNode study)
    {
        if (OneIn(2))
            study["CutOff"] = ExtractDay.AddDays(-OneOf(0, 0, 17, 200)).Iso();
        if (OneIn(2))
            study["Factors"] = JsonNode.Parse(
                """[{ "Name": "product", "Levels": ["a", "b", "unsold"] }, { "Name": "age", "Bands": [0, 40, 90] }]"""
            );
        if (OneIn(4))
            study["SegmentBy"] = new JsonArray("product");
        if (OneIn(5))
            study["ObservationStart"] = ExtractDay.AddDays(-201 - _daysOfBusiness / 3).Iso();
        if (OneIn(6))
            study["IntervalMonths"] = OneOf(1, 12);
        if (OneIn(8))
            study["Graduations"] = new JsonArray(
                "gompertz",
                "makeham",
                "logit",
                "brass",
                "weibull3"
            );
        if (OneIn(2))
            study["Basis"] = JsonNode.Parse(OneOf(Bases));
    }

    private PlainPolicy Draw(int number)
    {
        var inception = ExtractDay.AddDays(-_random.Next(_daysOfBusiness));
        var exit = Chance(_shareLeaving) ? DrawExit(inception) : (DateOnly?)null;
        var howLeft = Chance(_shareOfDeaths) ? "Death" : "Lapsed";
        return new PlainPolicy(
            Id: $"P{number}",
            inception,
            exit,
            Status: exit is null ? "Active" : howLeft,
            Age: _random.Next(20, 70),
            Product: OneOf("a", "a", "a", "a", "a", "a", "b", "b", ""),
            Amount: Chance(_shareWithoutAmount) ? 0 : 100 * _random.Next(1, 500)
        );
    }

    private DateOnly DrawExit(DateOnly inception)
    {
        var daysSeen = ExtractDay.DayNumber - inception.DayNumber;
        if (!Chance(_shareOnAnniversary))
            return inception.AddDays(_random.Next(daysSeen + 1));

        var step = OneOf(1, 3, 12);
        var anniversaries = daysSeen / 31 / step;
        return inception.AddMonths(step * _random.Next(anniversaries + 1));
    }

    private bool Chance(double share) => _random.NextDouble() < share;

    private bool OneIn(int times) => _random.Next(times) == 0;

    private TItem OneOf<TItem>(params TItem[] items) => items[_random.Next(items.Length)];
}
