using System.IO.Compression;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Intake;
using LapsePipeline.Store;
using LapsePipeline.Store.Loads;
using static LapsePipeline.Tests.Cycle.CycleCase;

namespace LapsePipeline.Tests.Cycle;

public class GuardTests
{
    private const string WithAmounts =
        """{ "Input": { "Columns": { "Amount": "sum_assured" } } }""";

    private static readonly LoadOptions ByInbox = new(Replace: true) { IsUnattended = true };

    public static TheoryData<string, string> WrongNovembers =>
        new()
        {
            { "factor_recoded", "scores as letters" },
            { "factor_recoded", "scores blank" },
            { "factor_recoded", "ages in months" },
            { "amounts_rescaled", "amounts in cents" },
            { "dates_shifted", "inceptions a year early" },
            { "ids_changed", "ids numbered afresh" },
            { "ids_changed", "ids without zeros" },
            { "status_lost", "everyone active" },
        };

    [Fact]
    public void The_next_extract_loads_and_says_what_changed()
    {
        using var workspace = AfterOctober(WithAmounts);
        var load = workspace.Load(CycleCase.Path("november"));

        int Count(string file, string status) => Lines(file).Count(line => line.Contains(status));
        int Gained(string status) => Count("november", status) - Count("october", status);

        Assert.Empty(load.Warnings);
        Assert.Equal(
            new LoadChanges { NewLapses = Gained("Lapsed"), NewOtherExits = Gained("Death") },
            load.Changes
        );
    }

    [Fact]
    public void Each_kind_of_change_is_counted()
    {
        const string header = "id,inception_date,exit_date,status,score\n";
        using var workspace = new Workspace();
        workspace.LoadText(
            header
                + "1,2020-01-01,,Active,a\n2,2020-01-01,,Active,a\n"
                + "3,2020-01-01,2021-01-01,Lapsed,a\n"
                + "4,2020-01-01,2021-01-01,Lapsed,a\n5,2020-01-01,2021-01-01,Lapsed,a\n"
                + "6,2020-01-01,,Active,a\n"
        );
        var load = workspace.LoadText(
            header
                + "1,2020-01-01,2022-01-01,Lapsed,a\n2,2020-01-01,2022-01-01,Death,a\n"
                + "3,2020-01-01,,Active,a\n"
                + "4,2020-01-01,2021-01-01,Death,a\n5,2020-01-01,2021-02-01,Lapsed,a\n"
                + "6,2020-01-01,,Active,b\n"
        );

        var oneOfEach = new LoadChanges
        {
            NewLapses = 1,
            NewOtherExits = 1,
            ExitsUndone = 1,
            ExitsReclassified = 1,
            DatesMoved = 1,
            ValuesChanged = 1,
        };
        Assert.Equal(oneOfEach, load.Changes);
    }

    [Theory]
    [InlineData("last-december", "older_extract", "undoes 207 exits")]
    [InlineData("november-changes-without-zeros", "ids_changed", "46 new policies, and 15 of them")]
    public void A_wrong_file_is_refused_with_its_evidence(string file, string code, string evidence)
    {
        using var workspace = AfterOctober();
        var refusal = Refused(workspace, code, () => workspace.Load(CycleCase.Path(file)));
        Assert.Contains(evidence, refusal);
    }

    [Theory]
    [MemberData(nameof(WrongNovembers))]
    [Trait("Category", "Slow")]
    public void An_extract_in_another_code_is_refused(string code, string fault)
    {
        var text = fault switch
        {
            "scores as letters" => NovemberWith(5, score => score[..1]),
            "scores blank" => NovemberWith(5, _ => ""),
            "ages in months" => NovemberWith(4, age => $"{12 * int.Parse(age)}"),
            "amounts in cents" => NovemberWith(6, amount => amount + "00"),
            "inceptions a year early" => NovemberWith(1, day =>
                $"{DateOnly.Parse(day).AddYears(-1):O}"
            ),
            "ids numbered afresh" => NovemberWith(0, id => $"N{9_000 - int.Parse(id)}"),
            "ids without zeros" => NovemberWith(0, id => id.TrimStart('0')),
            _ => NovemberWith(2, _ => "Active"),
        };
        using var workspace = AfterOctober(WithAmounts);
        Refused(workspace, code, () => workspace.LoadText(text));
    }

    [Theory]
    [InlineData("indexed amounts")]
    [InlineData("ages a year on")]
    [InlineData("scores in capitals")]
    [InlineData("another branch")]
    [InlineData("no last line break")]
    [Trait("Category", "Slow")]
    public void An_ordinary_change_to_every_row_is_not_refused(string change)
    {
        var random = new Random(1);
        var text = change switch
        {
            "indexed amounts" => NovemberWith(6, amount => $"{double.Parse(amount) * 1.07:0}"),
            "ages a year on" => NovemberWith(4, age => $"{int.Parse(age) + 1}"),
            "scores in capitals" => NovemberWith(5, score => score.ToUpperInvariant()),
            "another branch" => Text(
                Lines("november")
                    .Take(1)
                    .Concat(
                        Enumerable
                            .Range(1, 3_000)
                            .Select(id =>
                                $"B{id},{new DateOnly(2020, 1, 1).AddDays(random.Next(2_000)):O},Active,,{random.Next(18, 65)},Low,1"
                            )
                    )
            ),
            _ => Text(Lines("november")).TrimEnd(),
        };
        using var workspace = AfterOctober(WithAmounts);
        Assert.Equal(LoadStatus.Loaded, workspace.LoadText(text).Status);
    }

    [Fact]
    public void A_cut_file_is_refused_by_the_inbox_with_or_without_its_half_line()
    {
        using var workspace = AfterOctober();
        var lines = Lines("november");
        var whole = Text(lines.Take(1_201));

        Refused(workspace, "file_cut_short", () =>
            workspace.LoadText(whole + lines[1_201][..15], ByInbox)
        );
        Refused(workspace, "file_cut_short", () => workspace.LoadText(whole + lines[1_201][..15]));
        Refused(workspace, "book_shrinks", () => workspace.LoadText(whole, ByInbox));
        Refused(workspace, "book_shrinks", () =>
            workspace.LoadText(Text(lines.Take(2_850)), ByInbox)
        );
        Refused(workspace, "older_extract", () =>
            workspace.Load(CycleCase.Path("last-december"), ByInbox)
        );
    }

    [Fact]
    public void A_cut_list_of_those_in_force_does_not_lapse_the_rest()
    {
        using var workspace = AfterOctober("""{ "Input": { "OmittedMeans": "Lapsed" } }""");
        var options = new LoadOptions { AsAt = new DateOnly(2026, 11, 30) };
        var cut = Text(Lines("november-in-force-only").Take(1_300));
        Refused(workspace, "book_shrinks", () => workspace.LoadText(cut, options));
    }

    [Fact]
    public void A_packed_file_may_end_in_a_bad_row()
    {
        using var workspace = AfterOctober();
        using (
            var packed = new GZipStream(File.Create(workspace["n.gz"]), CompressionLevel.Fastest)
        )
        using (var writer = new StreamWriter(packed))
            writer.Write(Text(Lines("november")) + "X,2020-01-01\n");

        Assert.Equal(1, workspace.Load(workspace["n.gz"]).Rejected);
    }

    [Fact]
    public void Whoever_types_replace_is_warned_and_not_stopped()
    {
        using var workspace = AfterOctober();
        var load = workspace.Load(CycleCase.Path("last-december"), new LoadOptions(Replace: true));

        Assert.Equal(2_678, load.Policies);
        Assert.Contains(load.Warnings, warning => warning.Code == "older_extract");
    }

    [Fact]
    public void A_renamed_status_is_refused_and_a_file_of_lapses_alone_is_not()
    {
        using var workspace = new Workspace();
        workspace.Load(CycleCase.Path("with-status"));
        Refused(workspace, "status_lost", () => workspace.Load(CycleCase.Path("status-renamed")));

        const string lapseAlone =
            "policy_id,inception_date,termination_date\nA,2020-01-15,2023-03-20\n";
        Assert.Equal(1, workspace.LoadText(lapseAlone).Changes.NewLapses);
    }

    [Fact]
    public void An_extract_that_has_dropped_its_status_is_refused()
    {
        using var workspace = AfterOctober();
        var rows = Lines("november").Select(line => line.Split(','));
        var withoutStatus = Text(
            rows.Select(cells => string.Join(',', [.. cells[..2], .. cells[3..]]))
        );
        Refused(workspace, "status_lost", () => workspace.LoadText(withoutStatus));
    }

    [Fact]
    public void A_file_of_reinstatements_alone_loads()
    {
        using var workspace = AfterOctober();
        var lines = Lines("october");
        var reinstated = lines
            .Select(line => line.Split(','))
            .Where(cells => cells[3].StartsWith("2026-10", StringComparison.Ordinal))
            .Select(cells => string.Join(',', [.. cells[..2], "Active", "", .. cells[4..]]))
            .ToList();

        Assert.Equal(
            reinstated.Count,
            workspace.LoadText(Text([lines[0], .. reinstated])).Changes.ExitsUndone
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void An_accepted_guard_lets_the_file_through_and_is_recorded()
    {
        using var workspace = AfterOctober();
        var file = CycleCase.Path("last-december");
        workspace.Lapse("load", file, "--accept", "old").Failed(ExitCode.Usage, "older_extract");
        workspace
            .Lapse("load", file, "--accept", "ids_changed")
            .Failed(ExitCode.InputRefused, "--accept older_extract");

        var run = workspace.Lapse("run", file, "--accept", "older_extract", "--json").Json;
        Assert.Equal(
            "older_extract",
            run.GetProperty("loads")[0].GetProperty("accepted")[0].GetString()
        );
        Assert.Contains(workspace.Rows<WarningRow>(), warning => warning.Code == "older_extract");
    }

    [Fact]
    public void A_guard_can_be_accepted_in_the_settings()
    {
        using var workspace = AfterOctober("""{ "Input": { "Accept": ["ids_changed"] } }""");
        var load = workspace.Load(CycleCase.Path("november-changes-without-zeros"));
        Assert.Equal(["ids_changed"], load.Accepted);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_loads_warning_stays_in_runs_and_the_report_until_a_full_extract()
    {
        using var workspace = AfterOctober();
        workspace.Run("2026-10-31");

        bool IsWarned()
        {
            workspace.Run("2026-10-31");
            return workspace
                .Rows<WarningRow>()
                .Exists(warning => warning.Code == "omitted_in_force");
        }

        // It changes no policy, so only its warning makes the run a new one.
        var lines = Lines("october");
        workspace.LoadText(Text(lines.Take(2_900)));
        Assert.True(IsWarned());

        workspace.Load(CycleCase.Path("november-in-force-only"));
        workspace.LoadText(Text(lines.Take(3)));
        Assert.True(IsWarned());
        workspace.Lapse("report", "--out", "report.html").Succeeded();
        Assert.Contains("omits 15 policies", File.ReadAllText(workspace["report.html"]));

        workspace.Load(CycleCase.Path("november"));
        Assert.False(IsWarned());
    }

    /// <returns>The message. The book must be as it was, and the refusal on record.</returns>
    private static string Refused(Workspace workspace, string code, Action load)
    {
        var before = workspace.Book();
        var refusal = Assert.Throws<LapseException>(load);

        Assert.Equal(ExitCode.InputRefused, refusal.Code);
        Assert.Contains($"--accept {code}", refusal.Message);
        Assert.Equal(before, workspace.Book());
        using var store = PolicyStore.OpenExisting(workspace.Pipeline.Data);
        Assert.Contains(code, store.Loads.Find().Report().RefusedAs);
        return refusal.Message;
    }
}
