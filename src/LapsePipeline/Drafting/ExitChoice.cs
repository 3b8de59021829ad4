using LapsePipeline.Intake.Evidence;
using LapsePipeline.Intake.Statuses;
using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>
/// Works out who left and when. A flag that a date or a duration bears out is the best evidence,
/// then a date that is often blank, and then names. What is left is asked.
/// </summary>
internal sealed class ExitChoice
{
    private const double MostLeavers = 0.8;
    private const double FewStayers = 0.1;
    private const int DaysInMonth = 31;

    private readonly ColumnSample _sample;
    private readonly Reading _reading;
    private readonly SampledColumn _inception;
    private readonly WordedFlags _words;
    private readonly StatusChoice _status;
    private readonly FlagQuestions _questions;
    private readonly List<SampledColumn> _later;
    private readonly Lazy<List<DurationFit>> _durations;
    private int? _lastInception;
    private int? _earliestClosing;

    /// <param name="period">A policy's last period may be the only date of its exit.</param>
    public ExitChoice(
        ColumnSample sample,
        Reading reading,
        SampledColumn inception,
        SampledColumn? period
    )
    {
        _sample = sample;
        _reading = reading;
        _inception = inception;
        _words = new WordedFlags(sample, reading);
        _status = new StatusChoice(sample, reading, inception);
        _questions = new FlagQuestions(sample, reading, _status);
        _durations = new(() => [.. DurationFit.In(sample, reading, inception)]);

        _later = DatesAfterInception(period);
    }

    private bool IsLapseGiven => _reading.Given.LapseDate is not null;

    private int? GivenLapseField => _sample.Named(_reading.Given.LapseDate)?.Field;

    private List<SampledColumn> LapseCandidates =>
        IsLapseGiven ? _later.FindAll(column => column.Field == GivenLapseField) : _later;

    // The extract was made no earlier than this.
    private int LastInception =>
        _lastInception ??= _inception.FilledDays().Where(day => day <= _sample.Today).Quantile(1);

    private int EarliestClosing =>
        _earliestClosing ??= _inception.FilledDays().Quantile(0.98) - DaysInMonth;

    /// <summary>False if the file shows no time of exit.</summary>
    public bool Choose()
    {
        if (!string.IsNullOrEmpty(_reading.Given.Duration))
            return TakeProvenDuration(flag: null);

        return _words.All().Exists(flag => TakeTimeFor(flag) || TakeNamedDateFor(flag))
            || FlagsShownByTimes().Any(TakeTimeFor)
            || TakeBlankDates();
    }

    /// <summary>For a date on every row that nothing bears out. False if there is none.</summary>
    public bool AskOfFullDates()
    {
        var full = LapseCandidates.FindAll(column =>
            column.Values.Count > 1 && PassedShare(column, column.Filled) > FewStayers
        );
        if (full.Count == 0)
            return false;

        const string evidence = "it follows the inception, and its name suggests it";
        const string text =
            "No date plainly marks the exits. Which is the day that a policy ends? If none is, "
            + "the file has no time of exit and cannot serve.";
        var named = full.FindAll(IsNamedExit);
        var lapse =
            named.Count > 0
                ? new LapseDateChoice(_reading).Among(named, evidence)
                : _reading.AskColumn(LapseDateChoice.Part, text, full);
        _questions.SettleBesideEndDates(lapse);
        return true;
    }

    private List<SampledColumn> DatesAfterInception(SampledColumn? period)
    {
        var free = _sample.Usable.Where(column =>
            column.Filled.Length > 0 && _reading.IsFree(column)
        );
        SampledColumn?[] all =
        [
            .. free,
            _sample.Named(_reading.Given.LapseDate),
            _sample.Named(_reading.Given.LastSeenDate),
            period,
        ];
        var dates = all.OfType<SampledColumn>().Distinct().Where(column => column.IsDates);
        return
        [
            .. dates.Where(column => column.Field == GivenLapseField || column.Follows(_inception)),
        ];
    }

    private bool IsNamedExit(SampledColumn column) =>
        IsLapseGiven || column.Suggests(HeaderHint.Exit) || column.Header == _reading.EndOfTerm;

    private double PassedShare(SampledColumn dates, IEnumerable<int> rows) =>
        rows.Share(row => dates.HasPassed(row, _sample.Today));

    private bool TakeTimeFor(ExitFlag flag)
    {
        var covering = Covering(flag);
        var lastInception = LastInception;

        bool IsBlankForStayers(SampledColumn dates) => flag.Stayers.Share(dates.Has) <= FewStayers;

        bool IsClosedForStayers(SampledColumn dates) =>
            dates.ClosingDay() is { } day
            && flag.Stayers.Share(row => dates.Days[row] >= day) >= MostLeavers;

        bool IsToComeForStayers(SampledColumn dates) =>
            flag.Stayers.Share(row => dates.HasPassed(row, lastInception)) <= FewStayers
            && (IsNamedExit(dates) || flag.AgreesWith(row => dates.HasPassed(row, lastInception)));

        bool IsLaterForStayers(SampledColumn dates) =>
            FirstDayOf(flag.Stayers, dates) is var day
            && day >= EarliestClosing
            && flag.AgreesWith(row => dates.HasPassed(row, day - 1));

        bool Take(Predicate<SampledColumn> fits, string evidence) =>
            TakeDate(flag, covering.FindAll(fits), evidence);

        return Take(IsBlankForStayers, "it follows the inception, and only those who left have one")
            || Take(IsClosedForStayers, "all have one, and for those who stayed it is the last day")
            || TakeProvenDuration(flag)
            || Take(IsToComeForStayers, "it was still to come for those who stayed")
            || Take(IsLaterForStayers, "all have one, and for those who stayed it comes last");
    }

    // The words of a status outweigh dates that disagree with them.
    private bool TakeNamedDateFor(ExitFlag flag)
    {
        var isSure = _words.IsPlainStatus(flag.Column) || _reading.Given.Status is not null;
        var named = Covering(flag).FindAll(dates => IsNamedExit(dates) && (isSure || dates.IsFull));
        if (named.Count == 0)
            return false;

        const string evidence = "those who left have one, and its name suggests it";
        var lapse = new LapseDateChoice(_reading).Among(named, evidence);
        _status.Take(flag, flag.HasLeft, "its name and its words");
        _questions.AskIfLastSeen(lapse);
        return true;
    }

    // The dates that those who lapsed have. Deaths may have a column of their own.
    private List<SampledColumn> Covering(ExitFlag flag)
    {
        bool IsPlainLapse(int row) =>
            StatusWords.PlainMeaning(flag.Column.Cells[row]) == PolicyStatus.Lapsed;

        var lapsed = Array.FindAll(flag.Leavers, IsPlainLapse);
        var leavers = lapsed.Length > 0 ? lapsed : flag.Leavers;
        return LapseCandidates.FindAll(dates =>
            leavers.Share(dates.Has) >= 0.5
            && PassedShare(dates, leavers.Where(dates.Has)) >= MostLeavers
        );
    }

    private bool TakeDate(ExitFlag flag, List<SampledColumn> dates, string evidence)
    {
        if (dates.Count == 0)
            return false;

        var lapse = new LapseDateChoice(_reading).Among(dates, evidence);
        var otherExits = TakeOtherExits(flag, lapse);

        // A word that was taken for an exit, and has no date, is none.
        bool HasLeft(int row) =>
            flag.HasLeft(row) && (lapse.Has(row) || otherExits?.Has(row) == true);

        _status.Take(flag, HasLeft, $"it agrees with {lapse.Quoted}");
        if (lapse.IsFull && lapse.ClosingDay() is null)
            _questions.AskIfLastSeen(lapse);
        return true;
    }

    private SampledColumn? TakeOtherExits(ExitFlag flag, SampledColumn lapse)
    {
        const string part = nameof(ColumnSettings.OtherExitDate);
        if (_sample.Named(_reading.Input.Columns.OtherExitDate) is { IsDates: true } taken)
            return taken;

        var undated = Array.FindAll(flag.Leavers, row => !lapse.Has(row));
        var found = _later.Find(dates =>
            _reading.IsFree(dates)
            && !dates.IsFull
            && undated.Share(dates.Has) > 0.5
            && flag.Stayers.Share(dates.Has) <= FewStayers
        );
        if (found is null || _reading.Input.Columns.OtherExitDate is not null)
            return found;

        // A load reads a second column with a usual name for lapses by itself.
        if (ColumnNames.ExitColumnOf(found.Header) != ExitColumn.Lapse)
            _reading.Choose(part, found, $"it dates the exits that {lapse.Quoted} lacks");
        return found;
    }

    private bool TakeProvenDuration(ExitFlag? flag)
    {
        if (_reading.Given.LapseDate is { Length: > 0 } || _reading.Given.Duration == "")
            return false;

        var fits = _durations.Value.Where(fit => flag is null || fit.Flag.Column == flag.Column);
        if (
            fits.OrderBy(fit => fit.Unit).ThenByDescending(Fineness).FirstOrDefault()
            is not { } best
        )
            return false;

        var unit = best.Unit.ToString().ToLowerInvariant();
        var evidence = $"in {unit}, it brings all who stayed to about {Days.Iso(best.End)}";
        _reading.Choose(DurationChoice.Part, best.Duration, evidence);
        _reading.Input.DurationUnit ??= best.Unit;
        _status.Take(best.Flag, best.Flag.HasLeft, $"it agrees with {best.Duration.Quoted}");
        return true;

        static int Fineness(DurationFit fit) => fit.Duration.Values.Count;
    }

    private IEnumerable<ExitFlag> FlagsShownByTimes()
    {
        if (_reading.Given.Status == "")
            return [];

        var columns = _sample.Named(_reading.Given.Status) is { } given
            ? [given]
            : _sample.Usable.Where(_reading.IsFree).ToList();
        var byDates =
            from dates in LapseCandidates
            where dates.IsFull
            from column in columns
            where column.IsCategory
            from firstOfStayers in FirstDaysOfStayers(dates, column)
            select ExitFlag.AgreeingWith(column, row => dates.Days[row] < firstOfStayers);
        return byDates.OfType<ExitFlag>().Concat(_durations.Value.Select(fit => fit.Flag));
    }

    // Those in force are given the day of the extract, or the end of their term. That day may be
    // long after the last new policy, and then shows as the first of some value of the flag.
    private IEnumerable<int> FirstDaysOfStayers(SampledColumn ends, SampledColumn flag)
    {
        var ofLatestValue = flag.Values.Max(rows => FirstDayOf(rows, ends));
        int[] candidates = [ends.ClosingDay() ?? 0, LastInception + 1, ofLatestValue];
        return candidates.Where(day => day >= EarliestClosing).Distinct();
    }

    private static int FirstDayOf(IEnumerable<int> rows, SampledColumn dates) =>
        rows.Where(dates.Has).Select(row => dates.Days[row]).Quantile(0.02);

    private bool TakeBlankDates()
    {
        var blank = _later.FindAll(IsOftenBlank);
        if (!blank.Exists(LapseCandidates.Contains))
            return false;

        var exits = new BlankDateChoice(_sample, _reading).Choose(blank);
        _status.Seek(row => exits.Exists(column => column.Has(row)), exits[0]);
        return true;
    }

    private bool IsOftenBlank(SampledColumn dates)
    {
        var hasBlanks = dates.Suggests(HeaderHint.Exit) ? dates.FilledShare < 1 : !dates.IsFull;
        return hasBlanks
            && (PassedShare(dates, dates.Filled) >= 0.5 || dates.Suggests(HeaderHint.Lapse));
    }
}
