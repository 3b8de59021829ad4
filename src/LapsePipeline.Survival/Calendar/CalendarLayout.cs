namespace LapsePipeline.Survival;

/// <summary>
/// The columns of the calendar model. A cell's log hazard is its curves', plus a pattern by
/// duration, s(d) + r(d mod 12) + u(d), plus the effect of its month: level + season + shock.
/// Entry months have no effect: one seen in a cohort's first months does not carry to its later
/// ones.
/// </summary>
internal sealed class CalendarLayout
{
    private const int TrendPieces = 6;
    private const int MonthsInLevelPiece = 6;

    private readonly int _months;
    private readonly int _oldest;
    private readonly Spline _trendSpline = new(2 * TrendPieces);
    private readonly Spline _levelSpline;
    private readonly int _trend;
    private readonly int _renewals;
    private readonly OwnColumns? _own;

    /// <param name="isBorrowed">
    /// Whether another model gives the months' effects. Then only s and r are fitted.
    /// </param>
    public CalendarLayout(CalendarTable table, bool isBorrowed)
    {
        _months = table.Months;
        _oldest = table.Oldest;
        _levelSpline = new Spline(Math.Max(1, _months / MonthsInLevelPiece));
        _trend = Terms.AddTrend(_trendSpline.Size);
        _renewals = Terms.AddEffects(TimeSteps.MonthsInYear);
        if (isBorrowed)
            return;

        _own = new OwnColumns
        {
            Level = Terms.AddCurves(_levelSpline.Size, 1),
            Season = Terms.AddEffects(TimeSteps.MonthsInYear),
            MonthShocks = Terms.AddEffects(_months),
            DurationShocks = Terms.AddShocks(_oldest + 1),
        };
    }

    public PenalisedTerms Terms { get; } = new();

    /// <summary>
    /// The place in the year of a month so many back. Months to come are negative.
    /// </summary>
    public static int SeasonOf(int back) =>
        (back % TimeSteps.MonthsInYear + TimeSteps.MonthsInYear) % TimeSteps.MonthsInYear;

    public int SeasonColumn(int season) =>
        (_own?.Season ?? throw new InvalidOperationException("The season is borrowed.")) + season;

    /// <summary>Parameters that give a flat pattern and no effects.</summary>
    public double[] Flat(double logPattern)
    {
        var parameters = new double[Terms.Count];
        Array.Fill(parameters, logPattern, _trend, _trendSpline.Size);
        return parameters;
    }

    public CalendarDesign DesignOf(CalendarDesign.Place[] cells)
    {
        var row = new DesignRow.Builder();
        var ofDuration = new DesignRow[_oldest + 1];
        for (var month = 0; month < ofDuration.Length; month++)
            ofDuration[month] = PatternRow(row, month);

        var ofMonth = new DesignRow[_own is null ? 1 : _months];
        for (var back = 0; back < ofMonth.Length; back++)
            ofMonth[back] = EffectRow(back);
        return new CalendarDesign(ofDuration, ofMonth, cells);
    }

    /// <param name="month">Since the month of entry.</param>
    public DesignRow PatternRow(DesignRow.Builder row, int month)
    {
        var position = Math.Sqrt((month + 0.5) / (_oldest + 1) / TimeSteps.Reach);
        row.Add(_trend, _trendSpline.At(position));
        if (_renewals + TimeSteps.PhaseOf(month) is { } renewal)
            row.Add(renewal);
        if (_own is not null && month <= _oldest)
            row.Add(_own.DurationShocks + month);
        return row.Finish();
    }

    /// <summary>The effect of one calendar month. It is empty if that is borrowed.</summary>
    public DesignRow EffectRow(int back)
    {
        var row = new DesignRow.Builder();
        if (_own is null)
            return row.Finish();

        row.Add(_own.Level, _levelSpline.At((back + 0.5) / _months));
        row.Add(_own.Season + SeasonOf(back));
        row.Add(_own.MonthShocks + back);
        return row.Finish();
    }

    private sealed record OwnColumns
    {
        public required int Level { get; init; }
        public required int Season { get; init; }
        public required int MonthShocks { get; init; }
        public required int DurationShocks { get; init; }
    }
}
