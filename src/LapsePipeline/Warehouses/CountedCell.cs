using System.IO.Hashing;
using System.Text;
using LapsePipeline.Intake.Dates;
using LapsePipeline.Intake.Rejects;

namespace LapsePipeline.Warehouses;

/// <summary>As <see cref="DateReader"/> gives them.</summary>
internal readonly record struct CellDates(int Inception, int Lapse, int OtherExit);

/// <summary>Policies that the warehouse counted together.</summary>
internal sealed record CountedCell
{
    public required long Rows { get; init; }

    /// <summary>Allows for a row that stands for several.</summary>
    public required long Policies { get; init; }

    /// <summary>The policies whose amount is not known.</summary>
    public required long WithoutAmount { get; init; }

    /// <summary>The total of the known amounts.</summary>
    public required double Amount { get; init; }

    /// <summary>The sum of each policy's squared amount.</summary>
    public required double Squares { get; init; }

    /// <summary>The dates that stand for all the policies.</summary>
    public required CellDates Mean { get; init; }

    public required CellDates Latest { get; init; }

    /// <summary>As <see cref="DateReader"/> gives it.</summary>
    public required int EntryDate { get; init; }

    /// <summary>See <see cref="PeriodRows.Each"/>. Empty unless a factor has a Timing.</summary>
    public required string AsAtDates { get; init; }

    /// <summary>As the table has it, and empty if it has no such column.</summary>
    public required string Status { get; init; }

    /// <summary>The reason for leaving, likewise.</summary>
    public required string Reason { get; init; }

    /// <summary>What the query itself found wrong. Dates and statuses are judged later.</summary>
    public required RejectReason? Problem { get; init; }

    /// <summary>
    /// One for each segment column and factor, in the tally's order. With a Timing it is a list.
    /// </summary>
    public required string[] Values { get; init; }

    /// <summary>
    /// The cell's share of the data's token. Runs store that token, so a change to this text would
    /// make an unchanged table look new.
    /// </summary>
    public UInt128 Digest()
    {
        // A sum of doubles varies in its last digits from one query to the next.
        var roundedAmount = (float)Amount;

        var text =
            $"{Rows} {Policies} {roundedAmount} {Mean.Inception} {Mean.Lapse} {Mean.OtherExit} "
            + $"{Problem} {Status}\t{Reason}\t{string.Join('\t', Values)}";
        if (EntryDate != DateReader.None || AsAtDates.Length > 0)
            text += $"\t{EntryDate}\t{AsAtDates}";

        return XxHash128.HashToUInt128(Encoding.UTF8.GetBytes(text));
    }
}
