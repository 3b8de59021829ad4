using System.Text.Json;
using LapsePipeline.Intake;

namespace LapsePipeline.Tests.History;

/// <summary>
/// The dated values of a policy, through every command that keeps or removes data.
/// </summary>
public sealed class StoredHistoryTests : IDisposable
{
    private const string Settings = """
        { "Study": { "CutOff": "2024-03-31", "Distributions": ["weibull"],
                     "Factors": [{ "Name": "pay", "Timing": "Current" }] } }
        """;

    private readonly Workspace _workspace = new(Settings);

    public StoredHistoryTests()
    {
        Load("cheque", new DateOnly(2024, 1, 31));
        Load("cheque", new DateOnly(2024, 2, 29));
        Load("debit", new DateOnly(2024, 3, 31));
    }

    public void Dispose() => _workspace.Dispose();

    [Fact]
    [Trait("Category", "Slow")]
    public void A_policys_timeline_has_each_value_with_its_date()
    {
        Assert.Equal(["2024-01-31 cheque", "2024-03-31 debit"], Timeline(_workspace, "X"));
        Assert.Equal(["2024-01-31 cheque"], Timeline(_workspace, "X", "--load", "2"));
        Assert.Matches("2024-03-31 +debit", _workspace.Lapse("policies", "X").Output);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_revert_takes_back_the_values_and_their_date()
    {
        _workspace.Lapse("revert", "3").Succeeded();
        Load("card", new DateOnly(2024, 3, 15));

        Assert.Equal(["2024-01-31 cheque", "2024-03-15 card"], Timeline(_workspace, "X"));
    }

    [Fact]
    public void An_erasure_leaves_no_earlier_value()
    {
        Assert.Contains("cheque", File.ReadAllText(_workspace["data/policies.db"]));

        _workspace.Lapse("erase", "X").Succeeded();

        Assert.DoesNotContain("cheque", File.ReadAllText(_workspace["data/policies.db"]));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_run_is_reproduced_from_a_backup_after_later_changes()
    {
        _workspace.Run();
        Load("card", new DateOnly(2024, 3, 31));
        using var restored = new Workspace(Settings);

        _workspace.Lapse("backup", restored["data"]).Succeeded();

        Assert.Equal(["2024-01-31 cheque", "2024-03-31 card"], Timeline(restored, "X"));
        Assert.True(
            restored.Lapse("reproduce", "1", "--json").Json.GetProperty("agrees").GetBoolean()
        );
    }

    internal static List<string> Timeline(Workspace workspace, params string[] arguments)
    {
        static string Line(JsonElement dated) =>
            $"{dated.GetProperty("from")} {dated.GetProperty("values").GetProperty("pay")}";

        var policy = workspace
            .Lapse(["policies", .. arguments, "--json"])
            .Json.GetProperty("policies")[0];
        return [.. policy.GetProperty("timeline").EnumerateArray().Select(Line)];
    }

    private void Load(string pay, DateOnly asAt)
    {
        var others = HistoryBook
            .Switchers(seed: 1, policies: 200, debitRatio: 1)
            .Select(policy => $"{policy.Id},{policy.Inception:O},{policy.Exit:O},cash\n");
        _workspace.LoadText(
            $"policy_id,inception_date,lapse_date,pay\nX,2021-05-01,,{pay}\n{string.Concat(others)}",
            new LoadOptions { AsAt = asAt }
        );
    }
}
