using LapsePipeline.Store.Loads;

namespace LapsePipeline.Store.Merging;

/// <summary>
/// What a merge sees of how a file differs from the book: the counts for its report, and the
/// evidence that the file is judged by. Unless they say otherwise, the figures count rows.
/// </summary>
internal sealed class ChangeEvidence(SettledPast past)
{
    private const int MostNewKept = 5_000;

    private readonly Random _random = new(1);
    private long _new;

    public LoadChanges Changes { get; } = new();

    public SettledPast Past => past;

    /// <summary>Those of the book that the file has a usable row for.</summary>
    public long Matched { get; private set; }

    /// <summary>By day: the stored exits among those.</summary>
    public int[] StoredExits { get; } = new int[Days.Count];

    /// <summary>By day: those of <see cref="StoredExits"/> that the file undoes.</summary>
    public int[] UndoneExits { get; } = new int[Days.Count];

    /// <summary>By day: the inceptions and exits that the book did not have.</summary>
    public int[] News { get; } = new int[Days.Count];

    /// <summary>Stored other exits that the file gives as lapses on the same day.</summary>
    public long OtherExitsAsLapses { get; private set; }

    /// <summary>By day: the exits that the file itself gives to policies in force.</summary>
    public int[] NewExits { get; } = new int[Days.Count];

    /// <summary>An even sample of the records whose ids the book did not have.</summary>
    public List<byte[]> NewRecords { get; } = [];

    /// <summary>The policies in force after the file's last id, in the order of the book.</summary>
    public long OmittedAtEnd { get; private set; }

    public void AddNew(PolicyRecord record)
    {
        var policy = record.Read(out _);
        News[policy.Inception]++;
        if (policy.HasLeft)
            AddNewExit(policy);

        _new++;
        if (NewRecords.Count < MostNewKept)
            NewRecords.Add(record.Bytes.ToArray());
        else if (_random.NextInt64(_new) < MostNewKept)
            NewRecords[_random.Next(MostNewKept)] = record.Bytes.ToArray();
    }

    public void AddOmitted(in Policy stored)
    {
        if (stored.Status == PolicyStatus.InForce)
            OmittedAtEnd++;
    }

    /// <param name="given">As the file has it, before anything is carried over.</param>
    public void AddMatched(in Policy stored, PolicyRecord given)
    {
        Matched++;
        OmittedAtEnd = 0;
        if (stored.HasLeft)
            StoredExits[stored.Exit]++;
        if (stored.Status != PolicyStatus.OtherExit)
            return;

        var policy = given.Read(out _);
        if (policy.Status == PolicyStatus.Lapsed && policy.Exit == stored.Exit)
            OtherExitsAsLapses++;
    }

    /// <param name="isByOmission">Whether it has left only because the file omits it.</param>
    public void AddChanged(PolicyRecord stored, PolicyRecord updated, bool isByOmission = false)
    {
        var before = stored.Read(out var columnsBefore);
        var after = updated.Read(out var columnsAfter);
        CompareExits(before, after);
        if (!isByOmission && before.Status == PolicyStatus.InForce && after.HasLeft)
            NewExits[after.Exit]++;

        var hasExitMoved = before.HasLeft && after.HasLeft && before.Exit != after.Exit;
        if (hasExitMoved)
            News[after.Exit]++;
        if (hasExitMoved || before.Inception != after.Inception)
            Changes.DatesMoved += after.Count;
        if (!double.IsNaN(before.Amount) && !before.Amount.Equals(after.Amount))
            Changes.AmountsChanged += after.Count;

        var hasOtherValues =
            !columnsBefore.SequenceEqual(columnsAfter)
            && CompareColumns(before, columnsBefore, columnsAfter);
        if (hasOtherValues)
            Changes.ValuesChanged += after.Count;
        past.AddChanged(before, after, hasOtherValues);
    }

    private void CompareExits(in Policy before, in Policy after)
    {
        if (after.HasLeft && !before.HasLeft)
        {
            AddNewExit(after);
        }
        else if (before.HasLeft && after.Status is PolicyStatus.InForce or PolicyStatus.LastSeen)
        {
            Changes.ExitsUndone += after.Count;
            UndoneExits[before.Exit]++;
        }
        else if (before.HasLeft && before.Status != after.Status)
        {
            Changes.ExitsReclassified += after.Count;
        }
    }

    private void AddNewExit(in Policy policy)
    {
        News[policy.Exit]++;
        if (policy.Status == PolicyStatus.Lapsed)
            Changes.NewLapses += policy.Count;
        else
            Changes.NewOtherExits += policy.Count;
    }

    // To fill a column that was blank, or was not kept, changes no value.
    private bool CompareColumns(
        in Policy stored,
        ReadOnlySpan<byte> before,
        ReadOnlySpan<byte> after
    )
    {
        var isChanged = false;
        for (var slot = 0; !before.IsEmpty && !after.IsEmpty; slot++)
        {
            PolicyRecord.TakeColumn(ref before, out var was);
            var isKept = PolicyRecord.TakeColumn(ref after, out var now);
            if (was.IsEmpty || !isKept || was.SequenceEqual(now))
                continue;

            isChanged = true;
            past.AddValue(stored, slot, was, now);
        }

        return isChanged;
    }
}
