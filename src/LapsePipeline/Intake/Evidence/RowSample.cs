using System.Runtime.CompilerServices;
using LapsePipeline.Intake.Formats;

namespace LapsePipeline.Intake.Evidence;

/// <summary>
/// An even, repeatable sample of a file's rows, however the file is sorted. It is Li's reservoir
/// method, which spends nothing on the rows that it passes over.
/// </summary>
internal sealed class RowSample
{
    private const int MostCells = 1_500_000;
    private const int FewestRows = 500;

    private readonly Random _random = new(1);
    private readonly List<(long Number, string[] Cells, Policy Policy)> _kept = [];
    private double _threshold = 1;
    private long _nextKept;

    /// <param name="rows">How many to keep, unless the file is very wide.</param>
    public RowSample(int rows, int columns) =>
        Capacity = Math.Clamp(MostCells / Math.Max(1, columns), FewestRows, rows);

    public int Capacity { get; }

    /// <summary>The rows that were offered.</summary>
    public long Seen { get; private set; }

    /// <summary>In the order of the file.</summary>
    public List<string[]> Rows => [.. _kept.OrderBy(row => row.Number).Select(row => row.Cells)];

    /// <summary>
    /// What was read from each of <see cref="Rows"/>, where that was offered too.
    /// </summary>
    public List<Policy> Policies => [.. _kept.OrderBy(row => row.Number).Select(row => row.Policy)];

    public void Offer(TableReader row, in Policy policy = default)
    {
        Seen++;
        if (Seen >= _nextKept)
            Keep(row, policy);
    }

    // Apart, so that a row that is passed over does not pay for its locals.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Keep(TableReader row, in Policy policy)
    {
        if (_kept.Count < Capacity)
            _kept.Add((Seen, row.Fields(), policy));
        else
            _kept[_random.Next(Capacity)] = (Seen, row.Fields(), policy);

        if (_kept.Count == Capacity)
            DrawNextKept();
    }

    private void DrawNextKept()
    {
        _threshold *= Math.Pow(Uniform(), 1.0 / Capacity);
        _nextKept = Seen + 1 + (long)(Math.Log(Uniform()) / Math.Log(1 - _threshold));
    }

    private double Uniform() => 1 - _random.NextDouble();
}
