namespace LapsePipeline.Store.Merging;

/// <summary>What a <see cref="BookMerge"/> found. All but Policies count rows.</summary>
internal sealed class MergeCounts
{
    public long New { get; set; }

    public long Changed { get; set; }

    public long Unchanged { get; set; }

    public long Removed { get; set; }

    public long RowsBefore { get; set; }

    public long InForceBefore { get; set; }

    /// <summary>Those of <see cref="InForceBefore"/> that the file does not mention.</summary>
    public long OmittedInForce { get; set; }

    /// <summary>Those of <see cref="OmittedInForce"/> that have left for that reason.</summary>
    public long LeftByOmission { get; set; }

    /// <summary>In the book afterwards, allowing for a row that stands for several.</summary>
    public long Policies { get; set; }

    /// <summary>Of the dates up to <see cref="MergePlan.AsAt"/>.</summary>
    public DataEnd End { get; set; } = new(Day: -1, Strays: 0, LastStray: -1);

    /// <summary>Null unless the book has a block of old policies without its leavers.</summary>
    public BlockWithoutLeavers? WithoutLeavers { get; set; }
}
