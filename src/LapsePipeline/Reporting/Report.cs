using LapsePipeline.Reporting.Panels;
using LapsePipeline.Reporting.Summaries;
using LapsePipeline.Reporting.Views;
using LapsePipeline.Results;

namespace LapsePipeline.Reporting;

/// <summary>A run as one HTML file, with no scripts and nothing to fetch.</summary>
internal sealed class Report(ResultStore store, Run run)
{
    private const int MaxChartedSegments = 60;

    private readonly SegmentViews _views = new(store, run);

    /// <summary>Makes the file show what the dashboards do, which may be nothing.</summary>
    public static void WriteLatest(ResultStore store, string path, CancellationToken cancellation)
    {
        if (store.Latest() is { } latest)
            new Report(store, latest).Write(path, cancellation);
        else
            File.Delete(path);
    }

    /// <summary>Only one segment's charts are in memory at a time.</summary>
    public void Write(string path, CancellationToken cancellation)
    {
        HtmlTemplates.PrepareInBackground("opening");

        // The first of these is the whole book.
        var segments = _views.Summary.SegmentLabels().Select(_views.Summary.Segment).ToList();
        var charted = NumbersOfLargest(segments);

        void WritePage(TextWriter output)
        {
            output.Write(HtmlTemplates.Render("opening", Opening(segments, charted)));
            foreach (var number in charted)
            {
                cancellation.ThrowIfCancellationRequested();
                output.Write(HtmlTemplates.Render("segment", Details(segments[number], number)));
            }

            var release = run.Version.Split('+')[0];
            output.Write(HtmlTemplates.Render("closing", new Closing(release)));
        }

        WholeFile.WriteText(path, WritePage);
    }

    private static SortedSet<int> NumbersOfLargest(List<SegmentSummary> segments)
    {
        var numbers = Enumerable.Range(1, segments.Count - 1);
        var largestFirst = numbers.OrderByDescending(number => segments[number].Policies);
        return [.. largestFirst.Take(MaxChartedSegments)];
    }

    private Opening Opening(List<SegmentSummary> segments, SortedSet<int> charted) =>
        new()
        {
            Stylesheet = new RawMarkup(Resources.Text("report.css")),
            RunId = run.RunId,
            CutOff = run.CutOff,
            FinishedAt = run.FinishedAt,
            DurationRule = _views.Models.Plan.Study.DurationRule.ToString(),
            IsWithdrawn = run.IsWithdrawn,
            HeldFor = run.IsHeld ? run.HeldFor : null,
            WholeBook = Details(segments[0], number: 0),
            Overview = segments.Count > 1 ? Overview(segments, charted) : null,
            Reconciliation = ReconciliationPanel.Build(_views.Summary.Account),
        };

    private Overview Overview(List<SegmentSummary> segments, SortedSet<int> charted)
    {
        var warningCounts = _views
            .Summary.Warnings.CountBy(warning => warning.Segment)
            .ToDictionary();
        var rows = new List<OverviewRow>();
        foreach (var (number, segment) in segments.Index().Skip(1))
        {
            var row = new OverviewRow
            {
                Number = number,
                Label = segment.Segment,
                IsCharted = charted.Contains(number),
                Model = segment.Model is { } model
                    ? $"{model.Key.Model} ({model.Key.Distribution})"
                    : "none fitted",
                Policies = $"{segment.Policies:N0}",
                Median = segment.Lifetime.Briefly(),
                ForecastLapses = Figures.Number(segment.Forecast?.ExpectedLapses.Value, "N0"),
                Warnings = $"{warningCounts.GetValueOrDefault(segment.Segment):N0}",
            };
            rows.Add(row);
        }

        return new Overview(rows, charted.Count);
    }

    private SegmentDetails Details(SegmentSummary segment, int number)
    {
        var results = _views.Results(segment);
        return _views.FirstScreen(results, number) with
        {
            LeadingPanels = SegmentPanels.Leading(results),
            Panels = SegmentPanels.Detailed(results),
        };
    }
}
