using LapsePipeline.Deriving.Rows;
using LapsePipeline.Tests.Deriving;

namespace LapsePipeline.Tests.Outputs;

public class HeadlineTests
{
    [Fact]
    public void The_books_own_median_comes_before_any_models()
    {
        var book = PlainBook.Of(Books.WithShock);
        using var workspace = book.Loaded(""" "Factors": [], "Distributions": ["lognormal"] """);
        workspace.RunAt(Books.CutOff);

        var summary = workspace.Lapse("show").Succeeded().Output;

        var headline = $"Half of all policies lapse within {book.Median(Books.CutOff):N1} months";
        Assert.InRange(summary.IndexOf(headline), 0, summary.IndexOf("lognormal"));
        Assert.Contains("ruled out by the group's own life table", summary);
        Assert.Contains(headline, workspace.WriteReport());
    }

    [Fact]
    public void A_book_without_a_median_says_how_many_have_lapsed()
    {
        var book = PlainBook.Of(Books.Plain with { LnLambda = -7 });
        using var workspace = book.Loaded(Books.WeibullAlone);
        workspace.RunAt(Books.CutOff);

        var wellObserved = book.LifeTable(Books.CutOff).FindAll(month => month.AtRisk >= 30);
        var percent = Math.Floor(100 * (1 - wellObserved[^1].Survival));
        var headline =
            $"There is no median yet. By month {wellObserved.Count}, {percent}% had lapsed.";
        Assert.All([workspace.Lapse("show").Succeeded().Output, workspace.WriteReport()], text =>
        {
            Assert.Contains(headline, text);
            Assert.DoesNotContain("Half of all policies lapse within", text);
        });
    }

    [Fact]
    public void The_summary_gives_the_track_record_beside_the_naive_forecast()
    {
        using var workspace = PlainBook.Of(Books.Plain).Loaded(Books.WeibullAlone);
        workspace.RunAt(Books.CutOff);

        var summary = workspace.Lapse("show").Succeeded().Output;

        var record = workspace.Rows<TrackRecordRow>();
        var error = record.Average(row =>
            Math.Abs(Math.Log(row.ExpectedLapses.Value / row.ActualLapses))
        );
        Assert.Contains($"Back-tested at {record.Count} earlier", summary);
        Assert.Contains($"out by {error:0%} on average (repeating last year's rate: ", summary);
    }

    [Fact]
    public void The_report_has_the_months_the_calendar_and_the_track_record()
    {
        using var workspace = PlainBook.Of(Books.WithRenewals).Loaded(Books.NoFactors);
        workspace.RunAt(Books.CutOff);

        var report = workspace.WriteReport();

        Assert.Contains("Observed and fitted, month by month", report);
        Assert.Contains("The level of lapses over time", report);
        Assert.Contains("Track record", report);
        Assert.DoesNotContain("NaN", report);
    }
}
