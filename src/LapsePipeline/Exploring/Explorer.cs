using System.Collections.Concurrent;
using LapsePipeline.Grouping.Levels;
using LapsePipeline.Querying;
using LapsePipeline.Reporting;
using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Views;
using LapsePipeline.Results;
using LapsePipeline.Running;
using LapsePipeline.Settings;
using LapsePipeline.Store;

namespace LapsePipeline.Exploring;

/// <summary>
/// The explorer's screens and answers, with no web server in them. Each call opens what it reads
/// and closes it again, so none holds up a load or a run. Any number of threads may share it.
/// </summary>
/// <param name="pipelineNow">A worker's settings may change while it serves.</param>
internal sealed class Explorer(Func<Pipeline> pipelineNow)
{
    public const string DownloadName = "download";

    private readonly ConcurrentDictionary<string, SlicedBook> _counts = [];

    /// <summary>By their paths.</summary>
    public static OrderedDictionary<string, string> Screens { get; } =
        new()
        {
            ["/"] = "Overview",
            ["/explore"] = "Explore",
            ["/basis"] = "Basis and outlook",
            ["/calculator"] = "Policy calculator",
            ["/data"] = "Data",
        };

    public static string Stylesheet =>
        Resources.Text("report.css") + Resources.Text("explorer.css");

    public DataDirectory Data { get; } = pipelineNow().Data;

    public static string Render(string path, Address address, Screen screen)
    {
        var kept = address.Only(ChosenRun.RunName, ChosenRun.SegmentName);
        var links = Screens.Select(each => new Link(
            each.Value,
            kept.At(each.Key),
            IsCurrent: each.Key == path
        ));

        // The place of a table is twice that of its panel, and one more if it is folded.
        Table? Linked(Table? table, int place) =>
            table is { Download: null }
                ? table with
                {
                    Download = address.With(DownloadName, $"{place}").At(path),
                }
                : table;

        var panels = screen.Panels.Select(
            (panel, place) =>
                panel with
                {
                    ChartRows = [.. panel.ChartRows.Select(AlsoForPhone)],
                    OpenTable = Linked(panel.OpenTable, 2 * place),
                    FoldedTable = Linked(panel.FoldedTable, 2 * place + 1),
                }
        );
        return HtmlTemplates.Render(
            "explorer",
            new Page(screen with { Panels = [.. panels] }, [.. links])
        );
    }

    /// <summary>The table that a link of <see cref="Render"/> names.</summary>
    public static Table TableOf(Screen screen, Address address)
    {
        var tables = screen.Panels.SelectMany(panel =>
            new[] { panel.OpenTable, panel.FoldedTable }
        );
        return tables.ElementAtOrDefault(
            (int)(address.Number(DownloadName, 0, short.MaxValue) ?? 0)
        ) ?? throw LapseException.Usage("This screen has no such table. Open it again.");
    }

    public Screen Show(string path, Address address, CancellationToken cancellation) =>
        new Screen(Screens[path]).Filled(empty =>
            path switch
            {
                "/" => OfRun(empty, address, OverviewScreen.Of),
                "/basis" => OfRun(empty, address, BasisScreen.Of),
                "/calculator" => OfRun(empty, address, CalculatorScreen.Of),
                "/explore" => Explore(empty, address, cancellation),
                _ => DataScreen.Of(pipelineNow()),
            }
        );

    public Answer Ask(Query query, CancellationToken cancellation)
    {
        using var source = Open(query.CutOff, cancellation);
        return new Answer(query, source, cancellation);
    }

    public List<string> Names(CancellationToken cancellation)
    {
        using var source = Open(cutOff: null, cancellation);
        return QueryPlan.Names(source);
    }

    private static ChartRow AlsoForPhone(ChartRow row) =>
        row.Charts is [{ Redraw: { } redraw } only]
            ? row with
            {
                Charts = [only with { ForPhone = redraw(Chart.Half) }],
            }
            : row;

    private RememberedCounts Open(DateOnly? cutOff, CancellationToken cancellation) =>
        new(pipelineNow().OpenForQueries(cutOff, cancellation), _counts);

    private Screen OfRun(Screen empty, Address address, Func<ChosenRun, Address, Screen> build)
    {
        using var store = ResultStore.OpenExisting(Data);
        var isNamed = address[ChosenRun.RunName] is not null;
        return store is null || (!isNamed && store.Latest() is null)
            ? empty with
            {
                Notices =
                [
                    store?.AwaitingApproval()?.HoldWarning()?.Message
                        ?? "No run has succeeded yet. Start one with 'lapse run FILE', and "
                            + "open this page again. Explore needs only a load.",
                ],
            }
            : build(new ChosenRun(store, address), address);
    }

    private Screen Explore(Screen empty, Address address, CancellationToken cancellation)
    {
        var levels = LevelsOfLastRun();
        if (
            levels is null
            && pipelineNow().Settings.Source.Kind == SourceKind.Local
            && !Data.CanReadPolicies()
        )
            return empty with
            {
                Notices =
                [
                    "There are no policies to explore yet. Load an extract with 'lapse run "
                        + "FILE', and open this page again.",
                ],
            };

        using var source = Open(cutOff: null, cancellation);
        var factors = source.Study.Factors ?? [];

        // Today's settings may have dropped a factor, or cut it otherwise.
        var offered =
            from factor in factors
            let stated = factor.Labels
                ?? factor.AllLevels()
                ?? (factor.Bands is { } bands ? LevelText.OfBands(bands) : null)
            from level in stated ?? levels?[factor.Name] ?? []
            select (factor.Name, Level: level);
        return new ExploreScreen(
            address,
            source,
            offered.ToLookup(each => each.Name, each => each.Level)
        ).Build(cancellation);
    }

    private ILookup<string, string>? LevelsOfLastRun()
    {
        using var store = ResultStore.OpenExisting(Data);
        return store?.Latest() is { } run ? ChosenRun.LevelsOf(store, run) : null;
    }
}
