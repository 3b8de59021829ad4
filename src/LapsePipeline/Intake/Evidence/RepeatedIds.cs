using LapsePipeline.Intake.Dates;

namespace LapsePipeline.Intake.Evidence;

/// <summary>A column whose values each stand for one policy or holder, over several rows.</summary>
internal sealed class RepeatedIds
{
    private const int FewestValues = 13;
    private const int FewestRepeated = 5;
    private const int FewestPairs = 10;

    // On average. A scheme or a batch has more rows than a policy has versions.
    private const int MostVersions = 8;

    // Where chance would bring this many coincidences, to find none is evidence.
    private const int TellingCoincidences = 5;

    private readonly SampledColumn? _inception;

    private RepeatedIds(SampledColumn id, SampledColumn? inception)
    {
        _inception = inception;
        Id = id;
        Groups = [.. id.Values.Where(rows => rows.Count() > 1).Select(rows => rows.ToArray())];
    }

    public SampledColumn Id { get; }

    /// <summary>The rows of each value that has several.</summary>
    public List<int[]> Groups { get; }

    /// <summary>The share of those whose rows all have one inception.</summary>
    public double SameInception =>
        Groups.Share(rows => rows.DistinctBy(row => _inception?.Days[row]).Count() == 1);

    /// <summary>
    /// Whether a value's rows are versions of one policy, to go by their one inception.
    /// </summary>
    public bool AreVersions =>
        Groups.Count >= FewestRepeated
        && SameInception >= SampledColumn.NearlyAll
        && IsShownByInception()
        && Id.Values.Count * MostVersions >= Id.Cells.Length;

    /// <summary>
    /// Whether a column has enough values to be an id, and none of them a fraction.
    /// </summary>
    public static bool MayBeId(SampledColumn column) =>
        column is { IsDates: false, IsFull: true }
        && column.Values.Count >= Math.Min(FewestValues, column.Cells.Length)
        && (!column.IsNumbers || column.IsWholeNumbers);

    /// <summary>Those with the most values first.</summary>
    public static List<RepeatedIds> Among(
        IEnumerable<SampledColumn> columns,
        SampledColumn? inception
    ) =>
        [
            .. columns
                .Where(column => column.Values.Count < column.Cells.Length)
                .OrderByDescending(column => column.Values.Count)
                .Select(column => new RepeatedIds(column, inception)),
        ];

    /// <summary>
    /// The column that tells the rows of one policy apart: a date, else a year, else a counter.
    /// Null unless the rows are periods of a policy with one inception.
    /// </summary>
    public SampledColumn? PeriodAmong(IEnumerable<SampledColumn> columns)
    {
        if (Groups.Count < FewestRepeated || SameInception < SampledColumn.NearlyAll)
            return null;

        var isShownByInception = IsShownByInception();
        return columns
            .Where(column => column != Id && column.IsFull && MayBePeriod(column))
            .Where(column => TellsApart(column) && (isShownByInception || BeatsChance(column)))
            .OrderByDescending(column => column.IsDates)
            .ThenBy(column => PeriodNumber.IsCounter(PeriodsIn(column).Median()))
            .ThenBy(column => PeriodsIn(column).Median())
            .FirstOrDefault();
    }

    /// <summary>Whether a value's rows are spells, which come one after another.</summary>
    public bool AreSpells(SampledColumn ends, SampledColumn starts) =>
        AreInTurn(GapsIn(Groups, ends, starts));

    /// <summary>
    /// Whether a value's rows are terms, each starting as the last one ends. An endorsement, which
    /// starts within a term and ends with it, is passed over.
    /// </summary>
    /// <param name="leastShare">Of the terms after the first, those that must adjoin.</param>
    public bool AreTerms(SampledColumn ends, SampledColumn starts, double leastShare)
    {
        int[] Terms(int[] rows) =>
            [
                .. rows.OrderBy(row => starts.Days[row])
                    .DistinctBy(row => ends.Has(row) ? ends.Days[row] : -row - 1),
            ];

        var gaps = GapsIn(Groups.Select(Terms), ends, starts);
        return AreInTurn(gaps) && gaps.Share(gap => gap <= 1) >= leastShare;
    }

    /// <summary>Days, or <see cref="PeriodNumber"/>s. Negative where there is none.</summary>
    public static int[] PeriodsIn(SampledColumn column) =>
        column.IsDates
            ? column.Days
            : Array.ConvertAll(column.Cells, cell => PeriodNumber.Of(cell) ?? -1);

    /// <summary>
    /// For each row after an id's first, the days since the row before it ended. Null where they
    /// overlap, or the earlier has no end.
    /// </summary>
    private static List<int?> GapsIn(
        IEnumerable<int[]> groups,
        SampledColumn ends,
        SampledColumn starts
    )
    {
        int? Gap(int earlier, int later) =>
            ends.Has(earlier)
            && starts.Days[later] >= ends.Days[earlier]
            && starts.Days[later] > starts.Days[earlier]
                ? starts.Days[later] - ends.Days[earlier]
                : null;

        var inOrder = groups.Select(rows => rows.OrderBy(row => starts.Days[row]).ToList());
        return [.. inOrder.SelectMany(rows => rows.Zip(rows.Skip(1), Gap))];
    }

    private static bool AreInTurn(List<int?> gaps) =>
        gaps.Count >= FewestPairs && gaps.Share(gap => gap is not null) >= SampledColumn.NearlyAll;

    private static double Pairs(int rows) => rows * (rows - 1.0) / 2;

    private static double PairsAlike(SampledColumn column, IEnumerable<int> rows) =>
        rows.CountBy(row => column.Cells[row]).Sum(value => Pairs(value.Value));

    // The chance that two rows have the same value.
    private static double ChanceAlike(SampledColumn column) =>
        column.Values.Sum(rows => Pairs(rows.Count())) / Pairs(column.Cells.Length);

    // A shared inception shows nothing if most rows have it, or if the id only restates it, as
    // "days since inception" does. Among many real policies, some begin on the same day.
    private bool IsShownByInception()
    {
        if (_inception is null || ChanceAlike(_inception) > 0.5)
            return false;

        var days = _inception.FilledDays().ToHashSet();
        var sharedByChance = Pairs(Id.Values.Count) / (days.Max() - days.Min() + 1);
        var restatesInception =
            Id.Values.Count <= days.Count && sharedByChance >= TellingCoincidences;
        return Id.Suggests(HeaderHint.Id) || !restatesInception;
    }

    private bool TellsApart(SampledColumn column) =>
        Groups.Share(rows => PairsAlike(column, rows) == 0) >= SampledColumn.NearlyAll;

    // Two people of one surname seldom have one credit score, and are no periods for that.
    private bool BeatsChance(SampledColumn column)
    {
        var byChance = Groups.Sum(rows => Pairs(rows.Length)) * ChanceAlike(column);
        var found = Groups.Sum(rows => PairsAlike(column, rows));
        return byChance >= 2 * TellingCoincidences && found <= byChance / 10;
    }

    // Many policies pass through each period, which a row's own number does not do.
    private bool MayBePeriod(SampledColumn column)
    {
        if (column.IsDates)
            return _inception is null || column.Follows(_inception);

        return column.IsWholeNumbers
            && column.Values.Count * 2 <= column.Cells.Length
            && PeriodsIn(column).Share(period => period >= 0) >= SampledColumn.NearlyAll;
    }
}
