using LapsePipeline.Deriving;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Intake;
using LapsePipeline.Running;
using LapsePipeline.Settings;

namespace LapsePipeline.Benchmarks.RealBooks;

/// <summary>The lines of a book's file, loaded into a scratch data directory.</summary>
internal sealed class LoadedBook : IDisposable
{
    private readonly string _root = Directory.CreateTempSubdirectory("lapse-book-").FullName;
    private readonly Pipeline _pipeline;

    /// <param name="lines">The header, then the rows.</param>
    public LoadedBook(RealBook book, IEnumerable<string> lines)
    {
        var settingsPath = Path.Combine(_root, "lapse.json");
        var extractPath = Path.Combine(_root, book.File);
        File.WriteAllText(settingsPath, book.Settings);
        File.WriteAllLines(extractPath, lines);

        var settings = new LapseSettings();
        new SettingsFile(settingsPath).Bind(settings);
        _pipeline = new Pipeline(settings, TimeProvider.System, _ => { });
        _pipeline.Load(extractPath, new LoadOptions(), default);
    }

    public SegmentFits FitAt(DateOnly cutOff)
    {
        using var source = _pipeline.OpenSource();
        var tally = Tally.Count(source, _pipeline.RunSettings(), cutOff, [], default);
        var book = GroupedBook.CountFrom(tally);
        return SegmentFits.FitAndChoose(book, book.Segments[0], whole: null, default);
    }

    /// <summary>The chosen model's row for the whole book, as 'lapse backtest' gives it.</summary>
    public BacktestRow BacktestAt(DateOnly cutOff, DateOnly completeTo)
    {
        using var source = _pipeline.OpenSource();
        var rows = ModelBacktest.Run(source, _pipeline.RunSettings(), cutOff, completeTo, default);
        return rows.First(row => row.IsChosen);
    }

    /// <summary>Everyone's assumptions by policy year, as a run at that cut-off stores them.</summary>
    public double[] BasisAt(DateOnly cutOff, BasisSettings basis)
    {
        _pipeline.Settings.Study.Basis = basis;
        using var source = _pipeline.OpenSource();
        var book = GroupedBook.CountFrom(
            Tally.Count(source, _pipeline.RunSettings(), cutOff, [], default)
        );
        var rows = StudyRows.FitAndDerive(book, new RunTimer(), default).OfType<AssumptionRow>();
        return
        [
            .. rows.Where(row => row.RiskGroup == GroupedBook.Baseline)
                .Select(row => row.FinalRate),
        ];
    }

    public void Dispose() => Directory.Delete(_root, recursive: true);
}
