using System.Text;
using LapsePipeline.Drivers;
using LapsePipeline.Intake.Evidence;
using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <param name="Others">Those that could be taken up.</param>
/// <param name="Kept">The columns to store for later studies.</param>
internal sealed record DraftedFactors(
    List<FactorSettings> InUse,
    List<FactorSettings> Others,
    List<string> Kept
);

/// <summary>
/// Proposes factors: the columns that matter, and else the age and a score.
/// </summary>
internal sealed class FactorChoice
{
    private const int MostInUse = 2;
    private const int MostLevels = 12;
    private const int AgeLimit = 130;

    // In a small file even names have few values, so each must recur.
    private const int FewestRowsPerLevel = 10;

    private readonly ColumnSample _sample;
    private readonly Reading _reading;
    private readonly List<SampledColumn> _categories;
    private readonly int[]? _agesFromBirth;

    public FactorChoice(ExtractReading extract)
    {
        _sample = extract.Sample;
        _reading = extract.Reading;
        AgeColumn = FindAgeColumn();
        _agesFromBirth = AgesFromBirth(extract.BirthField);
        if (_agesFromBirth is not null)
            AgeColumn = null;

        var score = _sample.WithUsualName(ColumnNames.For(FactorSettings.Score));
        Score = score is null || !_reading.IsFree(score) ? null : ScoreFactor(score);
        var others = _sample.Usable.Where(column => column != score && !IsAge(column)).ToList();
        var varying = others.FindAll(column =>
            extract.Changes?.Varies(column) == true
            && (IsCandidate(column) || IsSafeWhenPrevious(column, extract.Changes))
            && !MayYetBeTime(column)
        );
        _categories = [.. others.Except(varying).Where(IsUsable)];
        Changing =
        [
            .. varying
                .Select(column => extract.Changes?.FactorOf(column, HasFewValues(column)))
                .OfType<FactorSettings>(),
        ];
    }

    /// <summary>Null if there is none, or the age comes from a birth date.</summary>
    public SampledColumn? AgeColumn { get; }

    /// <summary>The columns that could be factors or segments.</summary>
    public IEnumerable<string> Categories => _categories.Select(column => column.Header);

    /// <summary>The columns that vary between periods, each as a factor with its Timing.</summary>
    public List<FactorSettings> Changing { get; }

    /// <summary>
    /// The columns whose bearing on lapses is to be tested, as Input.Keep names them.
    /// </summary>
    public IEnumerable<string> Examined
    {
        get
        {
            var columns = _sample.Usable.Where(column =>
                IsCandidate(column)
                && !IsAge(column)
                && !IsAmountOfSeveral(column)
                && !MayYetBeTime(column)
            );
            string?[] age = [_agesFromBirth is null ? AgeColumn?.Header : FactorSettings.Age];
            return age.OfType<string>().Concat(columns.Select(column => column.Header));
        }
    }

    private FactorSettings? Score { get; }

    /// <param name="drivers">Null if the sample has too few lapses to compare columns.</param>
    /// <param name="risingAge">Null unless the age rises with duration.</param>
    public DraftedFactors Draft(DriverReport? drivers, Warning? risingAge)
    {
        FactorSettings?[] named = [risingAge is null ? AgeFactor() : null, Score];
        List<FactorSettings> known =
        [
            .. named.OfType<FactorSettings>(),
            .. Changing,
            .. _categories.Select(FactorOf),
        ];
        var leaks = drivers
            ?.Leaks.Where(leak => risingAge is null || leak.Column != AgeColumn?.Header)
            .ToList()
            ?? [];
        known.RemoveAll(factor => leaks.Exists(leak => IsOf(factor, leak.Column)));
        if (risingAge is not null)
            _reading.Notes.Add($"{risingAge.Message} It is left out of the factors.");
        foreach (var leak in leaks)
            _reading.Notes.Add(
                $"'{leak.Column}' is no factor, since it gives the outcome away: it {leak.Reason}."
            );

        // Each driver as this draft would write it, if it would. Those with usual names fill up.
        var matter = (drivers?.Factors ?? [])
            .Where(driver => risingAge is null || driver.SourceColumn() != AgeColumn?.Header)
            .Select(driver => known.Find(factor => IsOf(factor, driver.SourceColumn())) ?? driver)
            .ToList();
        var inUse = matter
            .Where(factor => !BeginsTooLate(factor, drivers))
            .Take(MostInUse)
            .ToList();
        var usual = known
            .Intersect(named.OfType<FactorSettings>())
            .Except(inUse)
            .Take(MostInUse - inUse.Count);
        inUse = [.. known.Intersect([.. inUse, .. usual]), .. inUse.Except(known)];

        // A rising age is stored all the same, so that each run says why it is no factor.
        var others = matter.Union(known).Except(inUse).ToList();
        var kept = known
            .Union(matter)
            .Except(named.OfType<FactorSettings>().Intersect(inUse))
            .Select(factor => factor.SourceColumn());
        return new DraftedFactors(
            inUse,
            others,
            [.. kept.Append(risingAge is null ? null : AgeColumn?.Header).OfType<string>()]
        );
    }

    /// <summary>The risk groups of a study by every column that could be a factor.</summary>
    public double Combinations() =>
        _categories.Aggregate(1.0, (product, column) => product * column.Values.Count);

    private static bool IsAge(SampledColumn column) =>
        ColumnNames.Matches([column.Header], ColumnNames.For(FactorSettings.Age)).Count > 0;

    // Where the periods begin long after the policies, "(missing)" would stand for the study's first year.
    private bool BeginsTooLate(FactorSettings factor, DriverReport? drivers)
    {
        const double MostLapsesMissing = 0.1;

        var levels = drivers?.Ranking.FirstOrDefault(column => IsOf(factor, column.Column))?.Levels
            ?? [];
        var missing = levels
            .Where(level => level.Level == FactorSettings.MissingLabel)
            .Sum(level => level.Lapses);
        return factor.Timing == Timing.Current
            && missing > MostLapsesMissing * levels.Sum(level => level.Lapses);
    }

    private bool IsOf(FactorSettings factor, string header) =>
        factor.SourceColumn() == header
        || (
            factor.Column is null
            && _sample.WithUsualName(ColumnNames.For(factor.Name))?.Header == header
        )
        || (
            factor.IsNamed(FactorSettings.Age)
            && _agesFromBirth is not null
            && header == _reading.Input.Columns.BirthDate
        );

    // Another answer would make it the duration, which would then predict itself.
    private bool MayYetBeTime(SampledColumn column) =>
        _reading.Questions.Exists(open =>
            open.Key == Question.KeyOf(DurationChoice.Part) && open.Options.Contains(column.Header)
        );

    // The amount of a row that stands for several policies is their total.
    private bool IsAmountOfSeveral(SampledColumn column) =>
        !string.IsNullOrEmpty(_reading.Input.Columns.Count)
        && column.IsNumbers
        && !column.IsCategory;

    private static FactorSettings FactorOf(SampledColumn column) =>
        FactorDraft.For(column.Header, column.Field);

    // The draft pins the thirds, so the warning that they will move does not apply.
    private static FactorSettings? ScoreFactor(SampledColumn column)
    {
        if (!column.IsNumbers && !column.IsCategory)
            return null;

        var thirds = new ScoreThirds();
        foreach (var row in column.Filled)
        {
            var text = column.IsNumbers ? $"{column.Numbers[row]:R}" : column.Cells[row];
            thirds.Add(Encoding.UTF8.GetBytes(text), count: 1);
        }

        return thirds.Banded(new FactorSettings { Name = FactorSettings.Score }, warnings: []);
    }

    private SampledColumn? FindAgeColumn()
    {
        bool HoldsAges(SampledColumn column) =>
            column.IsNumbers
            && column.Filled.Share(row => column.Numbers[row] is >= 0 and < AgeLimit)
                >= SampledColumn.NearlyAll;

        var usual = ColumnNames
            .Matches(_sample.Headers, ColumnNames.ForDefault(FactorSettings.Age))
            .Select(field => _sample.Columns[field]);

        // The age of a car or a house starts at 0 and stays low.
        const int youngestTypicalHolder = 18;
        var hinted = _sample.Usable.Where(column =>
            column.Suggests(HeaderHint.Age)
            && HoldsAges(column)
            && column.Filled.Select(row => (int)column.Numbers[row]).Median()
                >= youngestTypicalHolder
        );
        return usual
            .Concat(HeaderHint.Inception.Prefer([.. hinted]))
            .FirstOrDefault(column =>
                _reading.IsFree(column) && (HoldsAges(column) || column.IsCategory)
            );
    }

    // A birth date gives the age at entry, which a column called just "age" may not be.
    private int[]? AgesFromBirth(int? birthField)
    {
        const double mostAfterInception = 0.002;
        var inception = _sample.Named(_reading.Input.Columns.InceptionDate);
        var birth = birthField is { } field ? _sample.Columns[field] : null;
        if (inception is not { IsDates: true } || birth is not { IsDates: true })
            return null;
        if (_reading.Given.BirthDate == "")
            return null;

        var isAgeAtEntry =
            AgeColumn is not null
            && IsAge(AgeColumn)
            && ColumnNames.Key(AgeColumn.Header) != FactorSettings.Age;
        var isSound = birth.GapsTo(inception).Share(gap => gap < 0) <= mostAfterInception;
        if (_reading.Given.BirthDate is null && (isAgeAtEntry || !isSound))
            return null;

        _reading.Choose(
            nameof(ColumnSettings.BirthDate),
            birth,
            "it lies decades before the inception"
        );
        var rows = birth.Filled.Where(inception.Has);
        return [.. rows.Select(row => Days.Age(birth.Days[row], inception.Days[row]))];
    }

    private FactorSettings? AgeFactor()
    {
        var ages = _agesFromBirth
            ?? AgeColumn?.Numbers.Where(double.IsFinite).Select(age => (int)age);
        if (ages is null)
            return null;

        var rowsByAge = new long[AgeLimit];
        foreach (var age in ages.Where(age => age is >= 0 and < AgeLimit))
            rowsByAge[age]++;

        // Without its column, a factor named age takes a plain "age" before any other.
        var byName = _sample.WithUsualName(ColumnNames.For(FactorSettings.Age));
        return new FactorSettings
        {
            Name = FactorSettings.Age,
            Column = AgeColumn == byName ? null : AgeColumn?.Header,
            Bands = AgeThirds.Bands(rowsByAge),
        };
    }

    private bool IsCandidate(SampledColumn column) =>
        MayBeFactor(column) && !GivesOutcomeAway(column);

    // A count that is filled in as its period ends tells who left in that period, and nothing of the next.
    private bool IsSafeWhenPrevious(SampledColumn column, ChangingColumns changes) =>
        MayBeFactor(column)
        && column.IsNumbers
        && changes.FactorOf(column, HasFewValues(column))?.Timing == Timing.Previous;

    private bool MayBeFactor(SampledColumn column) =>
        column != AgeColumn
        && _reading.IsFree(column)
        && !column.IsDates
        && !column.Suggests(HeaderHint.Protected);

    private bool HasFewValues(SampledColumn column)
    {
        var levels = column.Values.Count(value => column.Has(value.First()));
        return levels is > 1 and <= MostLevels && levels * FewestRowsPerLevel <= _sample.Rows;
    }

    private bool IsUsable(SampledColumn column) => HasFewValues(column) && IsCandidate(column);

    // A level that only leavers have was written when they left.
    private bool GivesOutcomeAway(SampledColumn column)
    {
        const int fewestRows = 30;
        const double mostLeavers = 0.85;
        var hasLevelOfLeavers =
            column.IsCategory
            && column.Values.Any(rows => rows.Count() >= fewestRows && rows.All(_reading.HasLeft));
        return ExitFlag.AgreeingWith(column, _reading.HasLeft) is not null
            || (hasLevelOfLeavers && _sample.AllRows.Share(_reading.HasLeft) < mostLeavers);
    }
}
