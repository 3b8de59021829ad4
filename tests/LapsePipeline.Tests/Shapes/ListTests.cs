using LapsePipeline.Intake;
using LapsePipeline.Store.Loads;
using LapsePipeline.Worker.Service;
using Serilog.Core;
using static LapsePipeline.Tests.Shapes.ShapeReadings;

namespace LapsePipeline.Tests.Shapes;

/// <summary>Monthly lists of only the policies in force. In June those are A to H.</summary>
public sealed class ListTests : IDisposable
{
    private const string Header = "policy_id,start_date";
    private const string Lists = """ "OmittedMeans": "Lapsed", "MaxRejectedShare": 0.5 """;

    private readonly Workspace _workspace = With(Lists);

    public ListTests() => Load("2025-06.csv", List("ABCDEFGH"));

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public void November_omits_the_fifteen_that_left_since_October()
    {
        using var workspace = With(Lists);
        workspace.Clock.SetUtcNow(new DateTimeOffset(2026, 12, 5, 0, 0, 0, TimeSpan.Zero));
        workspace.Load(Cycle.CycleCase.Path("october"));

        var load = workspace.Load(Cycle.CycleCase.Path("november-in-force-only"));

        Assert.Equal(15, load.LapsedByOmission);
        Assert.Equal(15, workspace.LapsesStored().Count(line => line.EndsWith("2026-11-30")));
        Assert.Equal("2026-11-30", workspace.Run().Run.CutOff);
    }

    [Theory]
    [InlineData("book-2025-08.csv", "2025-07-20", "2025-07-20", null)]
    [InlineData("book-2025-08.csv", null, "2025-08-31", null)]
    [InlineData("book_20250725.csv", null, "2025-07-25", null)]
    [InlineData("book.csv", null, "2025-07-31", "as_at_assumed")]
    [InlineData("book-2019-01.csv", null, "2025-07-31", "as_at_assumed")]
    [InlineData("book-2025-09-31.csv", null, "2025-07-31", "as_at_assumed")]
    public void A_list_is_dated_by_the_flag_or_else_its_name_or_else_its_data(
        string name,
        string asAt,
        string expected,
        string warning
    )
    {
        var load = Load(name, List("BCDEFGH") + "N,2025-07-10\n", asAt);

        Assert.Equal([$"A 2025-01-01 Lapsed {expected}"], _workspace.LapsesStored());
        Assert.Equal(warning, load.Warnings.SingleOrDefault()?.Code);
        Assert.Equal(expected, _workspace.Run().Run.CutOff);
    }

    [Fact]
    public void In_a_file_of_several_lists_each_policy_lapses_on_the_first_that_omits_it()
    {
        _workspace.Configure($$"""{ "Input": { {{Lists}}, "Columns": { "AsAtDate": "day" } } }""");
        var july = "BCDEFGH".Select(id => $"{id},2025-01-01,2025-07-31");
        var august = "CDEFGH".Select(id => $"{id},2025-01-01,2025-08-31");

        var load = Load("book.csv", Csv($"{Header},day", [.. august, .. july]));

        string[] expected = ["A 2025-01-01 Lapsed 2025-07-31", "B 2025-01-01 Lapsed 2025-08-31"];
        Assert.Equal(expected, _workspace.LapsesStored());
        Assert.Equal(2, load.LapsedByOmission);
    }

    [Theory]
    [InlineData("2025-05.csv", "ABC", null, "already runs to 2025-06-30")]
    [InlineData("undated.csv", "ABC", null, "already runs to 2025-06-30")]
    [InlineData("2025-06.csv", "ABCDEFGH", "2025-06-15", "lapse revert")]
    [InlineData("2025-07.csv", "", null, "lists no policies")]
    public void A_list_that_is_out_of_order_or_empty_is_refused(
        string name,
        string ids,
        string asAt,
        string words
    )
    {
        Refusal.Of(() => Load(name, List(ids), asAt), ExitCode.InputRefused, words);
        Assert.Empty(_workspace.LapsesStored());
    }

    [Fact]
    public void A_list_cannot_be_dated_in_the_future() =>
        Refusal.Of(() => Load("a.csv", List("AB"), "2052-07-31"), ExitCode.Usage, "still to come");

    [Fact]
    public void A_list_cannot_also_say_when_each_policy_was_last_seen()
    {
        _workspace.Configure(
            $$"""{ "Input": { {{Lists}}, "Columns": { "LastSeenDate": "d" } } }"""
        );

        Refusal.Of(
            () => Load("2025-07.csv", $"{Header},d\nA,2025-01-01,2025-07-31\n"),
            ExitCode.InputRefused,
            "LastSeenDate"
        );
    }

    [Fact]
    public void A_list_loaded_twice_changes_nothing_and_a_revert_undoes_its_lapses_and_date()
    {
        var june = _workspace.Book();
        var july = Load("2025-07.csv", List("BCDEFGH"));

        Assert.Equal(LoadStatus.AlreadyLoaded, Load("2025-07.csv", List("BCDEFGH")).Status);

        _workspace.Pipeline.Revert(july.LoadId.Value, default);
        Assert.Equal(june, _workspace.Book());
        Assert.Equal("2025-06-30", _workspace.Run().Run.CutOff);
    }

    [Fact]
    public void A_policy_that_returns_to_the_list_is_in_force_again()
    {
        Load("2025-07.csv", List("CDEFGH"));
        Load("2025-08.csv", List("ACDEFGH"));

        Assert.Equal(["B 2025-01-01 Lapsed 2025-07-31"], _workspace.LapsesStored());
    }

    [Fact]
    public void A_row_that_is_set_aside_is_no_lapse_unless_its_id_is_lost_and_that_is_said()
    {
        var load = Load("2025-07.csv", List("CDEFGH") + "A,soon\nB,2025-01-01,spilt\n");

        Assert.Equal(["B 2025-01-01 Lapsed 2025-07-31"], _workspace.LapsesStored());
        Assert.Equal("omitted_in_doubt", Assert.Single(load.Warnings).Code);
    }

    [Fact]
    public void A_list_that_replaces_the_book_says_that_its_omissions_are_no_lapses()
    {
        var load = _workspace.LoadText(List("BCDEFGH"), new LoadOptions(Replace: true));

        Assert.Empty(_workspace.LapsesStored());
        Assert.Equal("omitted_removed", Assert.Single(load.Warnings).Code);
    }

    [Fact]
    public void The_inbox_dates_a_list_by_its_name_and_turns_an_older_one_away()
    {
        var routine = Routine.Create(_workspace.Settings, _workspace.Clock, Logger.None);
        void Deliver(string name, string ids)
        {
            _workspace.Write($"inbox/{name}", List(ids));
            for (var look = 0; look < 3; look++)
            {
                _workspace.Clock.Advance(TimeSpan.FromMinutes(1));
                routine.Step(default);
            }
        }

        Deliver("2025-08.csv", "BCDEFGH");
        Deliver("2025-07.csv", "ABCDEF");

        Assert.Equal(["A 2025-01-01 Lapsed 2025-08-31"], _workspace.LapsesStored());
        Assert.True(File.Exists(_workspace["inbox/failed/2025-07.csv"]));
    }

    private static string List(string ids) => Csv(Header, ids.Select(id => $"{id},2025-01-01"));

    private LoadReport Load(string name, string text, string asAt = null)
    {
        var options = new LoadOptions { AsAt = asAt is null ? null : DateOnly.Parse(asAt) };
        return _workspace.Load(_workspace.Write(name, text), options);
    }
}
