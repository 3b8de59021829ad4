using LapsePipeline.Intake.Evidence;
using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>
/// A duration and a flag that the dates, if there are any, do not bear out. Values cannot tell a
/// duration from another small number, so this goes by names, and asks.
/// </summary>
internal sealed class DurationChoice(ColumnSample sample, Reading reading)
{
    public const string Part = nameof(ColumnSettings.Duration);

    private List<SampledColumn> Candidates => field ??= FindCandidates();

    /// <summary>Whether the user, or a column's name, says that there is one.</summary>
    public bool IsNamed => Candidates.Exists(column => IsPlainlyNamed(column) || HasUnit(column));

    /// <summary>False if there is no such column, or no flag to go with it.</summary>
    public bool Choose(StatusChoice status)
    {
        var flags = new FlagQuestions(sample, reading, status);
        if (Candidates.Count == 0 || reading.Given.Duration == "" || !flags.HasCandidates)
            return false;

        new UnitChoice(sample, reading).Choose(ChooseColumn());
        flags.SettleBesideDuration();
        return true;
    }

    private static bool HasUnit(SampledColumn column) => UnitChoice.NamedBy(column).Count > 0;

    // Ages and premiums start well above zero. Some policies always end, or began, only just now.
    private static bool StartsNearZero(SampledColumn column)
    {
        if (!DurationFit.MayBeDuration(column))
            return false;
        if (column.Suggests(HeaderHint.Duration))
            return !column.Suggests(HeaderHint.Age);
        if (column.Suggests(HeaderHint.Age) || (column.Suggests(HeaderHint.Id) && !HasUnit(column)))
            return false;

        var numbers = column.Numbers.Where(double.IsFinite).ToList();
        var leastRatio = HasUnit(column) ? 2 : 5;
        return numbers.Min() * leastRatio <= numbers.Max();
    }

    private List<SampledColumn> FindCandidates()
    {
        if (sample.Named(reading.Given.Duration) is { } given)
            return [given];

        // A policy's last period may be its duration too.
        bool IsAvailable(SampledColumn column) =>
            reading.IsFree(column) || column.Header == reading.Input.Columns.AsAtDate;

        return [.. sample.Usable.Where(IsAvailable).Where(StartsNearZero)];
    }

    // A unit alone is not enough: "days absent" has one too.
    private bool IsPlainlyNamed(SampledColumn column) =>
        !string.IsNullOrEmpty(reading.Given.Duration)
        || column.Suggests(HeaderHint.Duration)
        || (HasUnit(column) && column.Suggests(HeaderHint.InForce));

    private SampledColumn ChooseColumn()
    {
        var named = Candidates.FindAll(IsPlainlyNamed);
        var likely = named.Count > 0 ? named : Candidates;
        if (likely is [var only] && IsNamed)
            return reading.Choose(Part, only, "numbers from about 0, and its name suggests it");

        return reading.AskColumn(
            Part,
            "No date says when policies end. Which column is the time in force? If none is, the "
                + "file has no time of exit and cannot serve.",
            [.. named.Union(Candidates.Where(HasUnit)).Union(Candidates)]
        );
    }
}
