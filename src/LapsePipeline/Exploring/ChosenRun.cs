using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Reporting;
using LapsePipeline.Reporting.Panels;
using LapsePipeline.Results;

namespace LapsePipeline.Exploring;

/// <summary>
/// The run and segment that an address names: by default the latest, and the whole book.
/// </summary>
internal sealed class ChosenRun
{
    public const string RunName = "run";
    public const string SegmentName = "segment";

    public ChosenRun(ResultStore store, Address address)
    {
        Store = store;
        Run = store.Succeeded((long?)address.Number(RunName, 1, int.MaxValue));
        Views = new SegmentViews(store, Run);

        var labels = Views.Summary.SegmentLabels();
        var asked = address[SegmentName] ?? Segment.All;
        var label = labels.FirstOrDefault(known => StudyPlan.Same(known, asked))
            ?? throw LapseException.Usage(
                $"Run {Run.RunId} has no segment '{asked}'. "
                    + $"Its segments are {ColumnNames.Listed(labels)}."
            );
        Results = Views.Results(Views.Summary.Segment(label));

        var runs = store
            .Standing()
            .Append(Run)
            .DistinctBy(run => run.RunId)
            .Select(run => new Choice(
                $"{run.RunId}",
                $"{run.CutOff} (run {run.RunId}{(run.IsHeld ? ", held" : "")})"
            ));
        Fields = [Field.Among(runs, "Cut-off", RunName, $"{Run.RunId}")];
        if (labels.Count > 1)
            Fields.Add(Field.Among(labels.Select(Choice.Of), "Segment", SegmentName, label));
    }

    public ResultStore Store { get; }

    public Run Run { get; }

    public SegmentViews Views { get; }

    public ReportedSegment Results { get; }

    /// <summary>Those that choose another.</summary>
    public List<Field> Fields { get; }

    /// <summary>Each factor's levels, in order.</summary>
    public static ILookup<string, string> LevelsOf(ResultStore store, Run run) =>
        store
            .Rows<RiskGroupRow>(run.RunId)
            .DistinctBy(row => (row.Factor, row.Level))
            .OrderBy(row => row.LevelOrder)
            .ToLookup(row => row.Factor, row => row.Level);
}
