using LapsePipeline.Intake.Evidence;
using LapsePipeline.Intake.Statuses;

namespace LapsePipeline.Drafting;

/// <summary>The columns whose words, or whose name beside yes and no, say who left.</summary>
internal sealed class WordedFlags(ColumnSample sample, Reading reading)
{
    private const double LeastKnownShare = 0.2;

    /// <summary>The likeliest first. Only the one that the user named, if there is one.</summary>
    public List<ExitFlag> All()
    {
        // In a file of leavers alone, the status may have one value.
        var usual = sample.WithUsualName(ColumnNames.Status);
        var columns = reading.Given.Status is { } given
            ? sample.Columns.Where(column => column == sample.Named(given))
            : sample.Usable.Where(column => column.IsCategory || column == usual);
        return [.. columns.Select(Of).OfType<ExitFlag>().OrderBy(flag => Rank(flag.Column))];
    }

    /// <summary>Those that share the first place.</summary>
    public List<ExitFlag> Plainest()
    {
        var all = All();
        return all.FindAll(flag => Rank(flag.Column) == Rank(all[0].Column));
    }

    /// <summary>Whether it has a status's usual name, or a plain word for a lapse.</summary>
    public bool IsPlainStatus(SampledColumn column) => Rank(column) <= 1;

    /// <summary>Null if neither the user nor the word itself says.</summary>
    public PolicyStatus? Meaning(string value) =>
        reading.Answers.MeaningOf(value) ?? StatusWords.PlainMeaning(value);

    /// <summary>Lower for a column that is more plainly the policy's status.</summary>
    public int Rank(SampledColumn column)
    {
        if (column == sample.WithUsualName(ColumnNames.Status))
            return 0;
        if (column.Values.Any(value => Meaning(value.Key) == PolicyStatus.Lapsed))
            return 1;
        return column.Suggests(HeaderHint.HasLeft) ? 2 : 3;
    }

    private static ExitFlag? ByName(SampledColumn column)
    {
        var namesLeavers = column.Suggests(HeaderHint.HasLeft);
        if (!YesOrNo.Fills(column) || namesLeavers == column.Suggests(HeaderHint.HasStayed))
            return null;

        Func<string, bool> isLeaving = namesLeavers ? YesOrNo.IsYes : YesOrNo.IsNo;
        return IfAnyLeft(ExitFlag.Where(column, value => isLeaving(value.Key)));
    }

    // As "Attrited Customer" does beside "Existing Customer".
    private static ExitFlag? ByStem(SampledColumn column)
    {
        if (column.Values.Count != 2 || !StatusChoice.IsNamed(column))
            return null;

        var flag = ExitFlag.Where(column, value => HeaderHint.HasLeft.IsIn(value.Key));
        return flag.Leaving.Count == 1 ? flag : null;
    }

    private static ExitFlag? IfAnyLeft(ExitFlag flag) => flag.Leaving.Count > 0 ? flag : null;

    private ExitFlag? Of(SampledColumn column) =>
        ByWords(column) ?? ByName(column) ?? ByStem(column);

    // Beside a word for "in force", any other value is taken for an exit until the dates are seen.
    private ExitFlag? ByWords(SampledColumn column)
    {
        // The user's meanings for "0" and "1" are those of one column, and not of every flag.
        var isCodes = column.Values.All(value => StatusWords.PlainMeaning(value.Key) is null);
        if (isCodes && reading.Given.Status is null)
            return null;

        var known = column.Values.Where(value => Meaning(value.Key) is not null).ToList();
        if (known.Sum(value => value.Count()) < LeastKnownShare * sample.Rows)
            return null;

        var namesStayers = known.Exists(value => Meaning(value.Key) == PolicyStatus.InForce);

        bool IsLeaving(string value) =>
            Meaning(value) is { } meaning
                ? meaning is PolicyStatus.Lapsed or PolicyStatus.OtherExit
                : namesStayers && value.Length > 0;

        return IfAnyLeft(ExitFlag.Where(column, value => IsLeaving(value.Key)));
    }
}
