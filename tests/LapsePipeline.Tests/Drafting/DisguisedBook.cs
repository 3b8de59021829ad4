using LapsePipeline.Drafting;

namespace LapsePipeline.Tests.Drafting;

public enum BookShape
{
    ExitDates,
    StatusInWords,
    StatusInCodes,
    FlagBesideLastDay,
    FlagBesideEndOfTerm,
    StartDurationAndFlag,
    DurationAndFlag,
    RowForEachYear,
    Spells,
    MonthlyLists,
    Reinstatements,
    NeverTakenUp,
    OneFlagAmongMany,
    TermsWithEndorsements,
    VersionsWithRowIds,
    DaysFrom1960,
}

/// <summary>
/// A generated book in one shape, with nonsense for headers, shuffled columns, and decoys.
/// </summary>
internal sealed class DisguisedBook
{
    private const string Id = "PolicyId";
    private const string Inception = "InceptionDate";
    private const string Lapse = "LapseDate";
    private const string Status = "Status";
    private const string AsAt = "AsAtDate";

    private readonly Random _random;
    private readonly List<Column> _columns = [];
    private readonly Dictionary<string, string> _meanings = [];
    private readonly bool _hasDayNumbers;
    private List<Row> _rows;

    public DisguisedBook(BookShape shape, int seed)
    {
        _random = new Random(100 * seed + (int)shape);
        _hasDayNumbers = shape == BookShape.DaysFrom1960;
        var hasDeaths = shape is BookShape.StatusInWords or BookShape.StatusInCodes;
        Lives = TrueBook.Lives(_random, _random.Next(200, 700), hasDeaths ? 0.15 : 0);

        // New business stops long before the extract, so no inception shows its day.
        if (shape == BookShape.OneFlagAmongMany)
            Lives.RemoveAll(life => life.Start > TrueBook.ExtractDay.AddYears(-1));
        _rows = Lives.ConvertAll(life => new Row(life, life.Id));

        Add(Id, row => $"K{row.Holder}");
        if (shape != BookShape.DurationAndFlag)
            Add(Inception, row => row.Term?.From ?? row.Life.Start);
        AddColumnsOf(shape);
        AddDecoys(shape);
    }

    /// <summary>Those that a load should store, apart from any never taken up.</summary>
    public List<Life> Lives { get; private set; }

    public string Csv()
    {
        var columns = _columns.OrderBy(_ => _random.Next()).ToList();
        var header = string.Join(',', columns.Select(column => column.Header));
        var rows = _rows.Select(row =>
            columns.Select(column => Written(column.Cell(row))).ToArray()
        );
        return TrueBook.Csv(header, rows);
    }

    public string TrueAnswer(Question question)
    {
        if (question.Status is { } status)
            return _meanings[status];
        if (question.Key == "DurationUnit")
            return "Months";
        if (question.Key == "DayNumbersFrom")
            return "1960";
        if (question.Key == "Duplicates")
            return "ExitWins";

        return _columns.Find(column => $"Columns.{column.Part}" == question.Key)?.Header ?? "";
    }

    private static DateOnly MonthEnd(DateOnly day) =>
        day.AddDays(1 - day.Day).AddMonths(1).AddDays(-1);

    private object Written(object cell) =>
        _hasDayNumbers && cell is DateOnly date
            ? date.DayNumber - new DateOnly(1960, 1, 1).DayNumber
            : cell;

    private void AddColumnsOf(BookShape shape)
    {
        switch (shape)
        {
            case BookShape.OneFlagAmongMany:
                Add(Lapse, row =>
                    row.Life.Exit
                    ?? TrueBook.ExtractDay.AddDays(row.Holder % 3 * (row.Holder % 200))
                );
                AddFlag();
                for (var decoy = 0; decoy < 11; decoy++)
                    Add(part: null, _ => _random.Next(3) == 0 ? "Y" : "N");
                return;
            case BookShape.TermsWithEndorsements:
                CutIntoTerms();
                Add(Lapse, row => row.Term.To);
                return;
            case BookShape.VersionsWithRowIds:
                AddEarlierVersions();
                return;
            case BookShape.FlagBesideLastDay:
                Add(Lapse, row => row.Life.End);
                AddFlag();
                return;
            case BookShape.FlagBesideEndOfTerm:
                Add(Lapse, row => row.Life.Exit ?? row.Life.NextRenewal.AddDays(1));
                AddFlag();
                return;
            case BookShape.StartDurationAndFlag or BookShape.DurationAndFlag:
                Add("Duration", row => row.Life.MonthsInForce);
                AddFlag();
                return;
            case BookShape.MonthlyLists:
                ListEachMonth();
                return;
            case BookShape.StatusInWords:
                AddStatus("Active", "Lapsed", "Death");
                break;
            case BookShape.StatusInCodes:
                AddStatus("10", "41", "57");
                break;
            case BookShape.RowForEachYear:
                RepeatForEachYear();
                break;
            case BookShape.Spells:
                AddSecondSpells();
                break;
            case BookShape.Reinstatements:
                ReinstateSome();
                break;
            case BookShape.NeverTakenUp:
                AddNeverTakenUp();
                break;
        }

        Add(Lapse, row => row.UndoneLapse ?? row.Life.Exit);
    }

    private void AddFlag()
    {
        string[][] spellings =
        [
            ["0", "1"],
            ["1", "0"],
            ["N", "Y"],
            ["p", "q"],
        ];
        var words = spellings[_random.Next(spellings.Length)];
        AddStatus(inForce: words[0], lapsed: words[1], died: "-");
    }

    private void AddStatus(string inForce, string lapsed, string died)
    {
        _meanings[inForce] = "InForce";
        _meanings[lapsed] = "Lapsed";
        _meanings[died] = "OtherExit";
        _meanings["Z"] = "NeverStarted";
        Add(Status, row => row.IsNeverTakenUp ? "Z" : row.Life.Status(inForce, lapsed, died));
    }

    private void RepeatForEachYear()
    {
        IEnumerable<Row> Years(Row row) =>
            Enumerable
                .Range(row.Life.Start.Year, row.Life.End.Year - row.Life.Start.Year + 1)
                .Select(year => row with { Period = year });

        _rows = [.. _rows.SelectMany(Years)];
        Add(AsAt, row => row.Period);
    }

    // A term that is still running has no end. One in three has an endorsement, which ends with it.
    private void CutIntoTerms()
    {
        IEnumerable<Row> Terms(Row row)
        {
            for (var from = row.Life.Start; from < row.Life.End; from = from.AddYears(1))
            {
                var to = from.AddYears(1) < row.Life.End ? from.AddYears(1) : row.Life.Exit;
                yield return row with
                {
                    Term = new(from, to),
                };
                if (to > from.AddDays(100) && _random.Next(3) == 0)
                    yield return row with
                    {
                        Term = new(from.AddDays(90), to),
                    };
            }
        }

        _rows = [.. _rows.SelectMany(Terms)];
    }

    private void AddEarlierVersions()
    {
        var earlier = _rows
            .Where(_ => _random.Next(2) == 0)
            .Select(row => row with { IsEarlierVersion = true });
        _rows = [.. _rows.Concat(earlier).OrderBy(_ => _random.Next())];
        Add(part: null, row => $"V{row.Holder}{(row.IsEarlierVersion ? "a" : "b")}");
        Add(Lapse, row => row.IsEarlierVersion ? null : row.Life.Exit);
    }

    private void AddSecondSpells()
    {
        foreach (var first in Lives.FindAll(life => life.Exit < TrueBook.ExtractDay.AddYears(-1)))
        {
            var second = first with
            {
                Start = first.End.AddDays(_random.Next(30, 300)),
                Exit = null,
            };
            Lives.Add(second);
            _rows.Add(new Row(second, first.Id));
        }
    }

    // A policy lapses on the day of the first list that omits it.
    private void ListEachMonth()
    {
        var days = Enumerable
            .Range(0, 18)
            .Select(ago => MonthEnd(TrueBook.ExtractDay.AddMonths(-ago)));
        _rows =
        [
            .. from day in days.Order()
            from row in _rows
            where row.Life.Start <= day && !(row.Life.Exit <= day)
            select row with
            {
                Period = day,
            },
        ];
        Add(AsAt, row => row.Period);

        var listed = _rows.Select(row => row.Life).Distinct();
        Lives =
        [
            .. listed.Select(life => life with { Exit = life.HasLeft ? MonthEnd(life.End) : null }),
        ];
    }

    private void ReinstateSome()
    {
        Row Reinstated(Row row) =>
            row is { Life: { HasLeft: false, DaysInForce: > 200 } } && row.Holder % 5 == 0
                ? row with
                {
                    UndoneLapse = row.Life.Start.AddDays(
                        _random.Next(1, row.Life.DaysInForce - 60)
                    ),
                }
                : row;

        _rows = _rows.ConvertAll(Reinstated);
        Add("ReinstatementDate", row => row.UndoneLapse?.AddDays(_random.Next(5, 60)));
    }

    private void AddNeverTakenUp()
    {
        AddStatus("A", "L", "D");
        var declined = Lives.Take(20).Select(life => life with { Exit = life.Start });
        _rows.AddRange(
            declined.Select(life => new Row(life, life.Id + 5000) { IsNeverTakenUp = true })
        );
    }

    private void AddDecoys(BookShape shape)
    {
        // A policy's decoys are the same in each of its rows.
        void Decoy(Func<Life, object> draw)
        {
            var cells = _rows.Select(row => row.Life).Distinct().ToDictionary(life => life, draw);
            if (_random.Next(3) > 0)
                Add(part: null, row => cells[row.Life]);
        }

        Decoy(_ => _random.Next(2));
        Decoy(_ => _random.Next(5) == 0 ? "Y" : "N");
        Decoy(_ => _random.Next(30_000, 90_000) / 100.0);
        if (shape is BookShape.DurationAndFlag or BookShape.DaysFrom1960)
            return;

        Decoy(life => life.Birth);
        Decoy(life => life.NextRenewal);
        Decoy(life => life.Start.AddDays(_random.Next(life.DaysInForce + 1)));
    }

    private void Add(string part, Func<Row, object> cell)
    {
        var header = _random.GetString("bcgjkqvwxz", length: 7);

        // Nothing but its name can show that a small number is a date.
        if (_hasDayNumbers && part is Inception or Lapse)
            header += "_date";
        _columns.Add(new Column(part, header, cell));
    }

    /// <param name="Part">As Input.Columns names it. Null for a decoy.</param>
    private sealed record Column(string Part, string Header, Func<Row, object> Cell);

    private sealed record Term(DateOnly From, DateOnly? To);

    private sealed record Row(Life Life, int Holder)
    {
        public object Period { get; init; }
        public DateOnly? UndoneLapse { get; init; }
        public bool IsNeverTakenUp { get; init; }

        public bool IsEarlierVersion { get; init; }

        public Term Term { get; init; }
    }
}
