using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Tests.Drafting;

/// <summary>Small files with one difficulty each. Most are twins of clean.csv.</summary>
public sealed class CaseFileTests : IDisposable
{
    private static readonly Outcome Clean = new(Lapses: 176, OtherExits: 0, InForce: 124);

    private readonly Workspace _workspace = new();

    // So that every date in the files has passed, the stray one too.
    public CaseFileTests() => _workspace.Clock.Advance(TimeSpan.FromDays(365));

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData("clean.csv")]
    [InlineData("unusual-headers.csv")]
    [InlineData("format-in-header.csv")]
    [InlineData("notes-sheet.xlsx")]
    [InlineData("two-status-columns.csv")]
    [InlineData("three-valued-id.csv")]
    [InlineData("flag-beside-end-date.csv")]
    [InlineData("row-for-each-year.csv")]
    [InlineData("duration-and-flag.csv")]
    [InlineData("start-duration-and-flag.csv")]
    [Trait("Category", "Slow")]
    public void A_twin_has_the_clean_counts_and_median(string file)
    {
        var said = InitAndRun(file);

        Assert.Equal(Clean, Outcome.StoredIn(_workspace));
        Assert.InRange(Median(), 31, 35);
        Assert.DoesNotContain("column_ignored", said);
        Assert.DoesNotContain("early_leavers_missing", said);
    }

    [Fact]
    public void A_second_column_of_exits_is_read()
    {
        InitAndRun("unknown-exit-column.csv");

        Assert.Equal(new Outcome(117, 59, 124), Outcome.StoredIn(_workspace));
    }

    [Fact]
    public void Observation_starts_where_the_exits_do()
    {
        InitAndRun("early-leavers-missing.csv");

        Assert.Equal(new DateOnly(2021, 1, 1), _workspace.Settings().Study.ObservationStart);
        Assert.InRange(Median(), 32, 38);
    }

    [Fact]
    public void A_stray_date_is_named_and_leaves_the_median_alone()
    {
        Assert.Contains("stray_dates", InitAndRun("stray-exit-date.csv"));
        Assert.InRange(Median(), 31, 35);
    }

    [Fact]
    public void A_reinstatement_undoes_its_lapse()
    {
        InitAndRun("reinstatement-date.csv");

        Assert.Equal(10, Outcome.StoredIn(_workspace).Lapses);
    }

    [Theory]
    [InlineData("attained-age.csv", "age_rises_with_duration")]
    [InlineData("notice-and-end-date.csv", "'cancellation_date' is ignored")]
    [InlineData("notice-and-end-date.csv", "'end_date', which was taken as the lapse date")]
    [InlineData("mixed-rejects.csv", "is blank")]
    [InlineData("mixed-rejects.csv", "'#' is not a date")]
    [Trait("Category", "Slow")]
    public void What_is_odd_about_a_file_is_said(string file, string words) =>
        Assert.Contains(words, InitAndRun(file));

    [Fact]
    public void Dates_without_a_day_are_not_taken_for_anniversaries()
    {
        var said = InitAndRun("months-only.csv");

        Assert.Contains("The dates have no day", said);
        Assert.DoesNotContain("AnniversaryEndsMonth", said);
    }

    /// <returns>The draft's notes, and the codes of the warnings.</returns>
    private string InitAndRun(string name)
    {
        var file = Repository.File($"tests/LapsePipeline.Tests/Fixtures/files/{name}");
        var draft = _workspace.Init(file);
        Assert.Empty(draft.ToDo);

        var ofLoad = _workspace.Load(file).Warnings.Select(warning => warning.Code);
        _workspace.Run();
        var ofRun = _workspace.Query<string>("SELECT code FROM run_warnings");
        return string.Join('\n', [.. draft.Notes, .. ofLoad, .. ofRun]);
    }

    private double Median() =>
        _workspace.Rows<LifetimeRow>().First(row => row.Key.Model == "overall").MedianMonths.Value;
}
