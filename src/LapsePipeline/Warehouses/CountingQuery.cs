using LapsePipeline.Grouping;
using LapsePipeline.Intake;
using LapsePipeline.Settings;

namespace LapsePipeline.Warehouses;

/// <summary>Policies that the warehouse counted together, with the mean dates that stand for them all.</summary>
internal sealed record CountedCell(
    long Rows, long Policies, long WithoutAmount, double Amount, double Squares, CellDates Mean, CellDates Latest, string Status, string Reason, RejectReason? Problem, string[] Values);

/// <summary>As <see cref="DateReader"/> gives them.</summary>
internal readonly record struct CellDates(int Inception, int Lapse, int OtherExit);

/// <summary>
/// The one aggregate query. It does no month arithmetic: it only splits dates into months and days, and keeps policies
/// apart wherever a comparison of days could change a duration. So any policy of a cell, and one with the cell's mean
/// days, has the same intervals, and that one goes through the same code as a policy from a file.
/// </summary>
internal sealed class CountingQuery
{
    private const string Inception = "lapse_q_inception", Lapse = "lapse_q_lapse", OtherExit = "lapse_q_other", Count = "lapse_q_count", Amount = "lapse_q_amount";
    private const string NumberPattern = "^[-+]?([0-9]{1,30}([.][0-9]*)?|[.][0-9]+)([eE][-+]?[0-9]{1,2})?$";
    private const int Aggregates = 11;

    private readonly Warehouse _sql;
    private readonly ExtractLayout _layout;
    private readonly List<WarehouseColumn> _columns;
    private readonly string[] _missing;
    private readonly List<(string Name, string Value)> _named = [];
    private readonly List<string> _keys = [];
    private readonly int _levelKeys;

    public CountingQuery(Warehouse sql, ExtractLayout layout, List<WarehouseColumn> columns, InputSettings input, int today, Tally tally)
    {
        (_sql, _layout, _columns) = (sql, layout, columns);
        _missing = ["", .. new MissingValues(input.MissingValues).Words.Concat(MissingValues.NoneWords).Select(word => word.ToLowerInvariant())];
        _named.AddRange([(Inception, Digits(layout.Inception)), (Lapse, Digits(layout.Lapse))]);
        if (layout.OtherExit >= 0) _named.Add((OtherExit, Digits(layout.OtherExit)));
        if (layout.Count >= 0) _named.Add((Count, Number(layout.Count, ifMissing: "-1")));
        if (layout.Amount >= 0) _named.Add((Amount, Number(layout.Amount, ifMissing: "NULL")));

        // Marks are days that dates are compared with. Deadlines are days by which an anniversary must fall to count.
        var clock = tally.Clock;
        int[] marks = [.. new[] { today, clock.CutOff, clock.ObservationStart }.Concat(tally.FollowUps.SelectMany(window => new[] { window.Since, window.Until })).Where(day => day > 0)];
        int[] deadlines = [.. new[] { clock.CutOff + 1 - clock.Lag, clock.ObservationStart - 1 - clock.Lag }.Where(day => day > 0)];
        _keys.AddRange(InceptionKeys(marks, deadlines));
        _keys.AddRange(ExitKeys(Lapse, layout.Lapse, marks));
        _keys.AddRange(layout.OtherExit < 0 ? [] : [.. ExitKeys(OtherExit, layout.OtherExit, marks), sql.Choose($"{OtherExit} < {Lapse}", "1", "0")]);
        if (layout.Status >= 0) _keys.Add(sql.Text(columns[layout.Status]));
        if (layout.Reason >= 0) _keys.Add(sql.Text(columns[layout.Reason]));
        if (ProblemKey() is { } problem) _keys.Add(problem);
        _levelKeys = tally.Coders.Length;
        _keys.AddRange(tally.Coders.Select(coder => LevelKey(coder.Settings)));
    }

    public string Sql()
    {
        var policies = _layout.Count < 0 ? "1" : _sql.Choose($"{Count} > 0", Count, "0");
        string[] Days(string aggregate) => [$"{aggregate}({Inception} % 100)", $"{aggregate}({Lapse} % 100)", _layout.OtherExit < 0 ? "0" : $"{aggregate}({OtherExit} % 100)"];
        string[] amounts = _layout.Amount < 0 ? ["0", "0", "0"] :
        [
            $"sum({_sql.Choose($"{Amount} >= 0", "0", policies)})", $"sum({_sql.Choose($"{Amount} >= 0", Amount, "0")})",
            $"sum({_sql.Choose($"{Amount} >= 0 AND {policies} > 0", $"{Amount} * {Amount} / {policies}", "0")})",
        ];
        return _sql.Grouping(_named, ["count(*)", _layout.Count < 0 ? "count(*)" : $"sum({policies})", .. amounts, .. Days("sum"), .. Days("max")], _keys);
    }

    public CountedCell Read(string?[] row)
    {
        if (row.Length != Aggregates + _keys.Count) throw _sql.Failure("the reply was cut short");
        double At(int column) => NumberReader.Parse(row[column]) ?? throw _sql.Failure("the reply holds something other than counts");
        var rows = (long)At(0);

        // The mean day is rounded in whole numbers, so days that all differ by one or more still do.
        long Mean(double sum) => (2 * (long)sum + rows) / (2 * rows);
        int Date(int monthKey, long day) => (long)At(Aggregates + monthKey) is var month && month + day == 0 ? DateReader.None : DateReader.Checked((int)(month / 100), (int)(month % 100), (int)day);
        CellDates Dates(int first, Func<double, long> day) => new(Date(0, day(At(first))), Date(2, day(At(first + 1))), _layout.OtherExit < 0 ? DateReader.None : Date(4, day(At(first + 2))));

        var position = Aggregates + (_layout.OtherExit < 0 ? 4 : 7);
        var status = _layout.Status < 0 ? "" : row[position++] ?? "";
        var reason = _layout.Reason < 0 ? "" : row[position++] ?? "";
        var problem = position < row.Length - _levelKeys && At(position) > 0 ? (RejectReason?)(At(position) - 1) : null;
        return new CountedCell(
            rows, (long)At(1), (long)At(2), At(3), At(4), Dates(5, Mean), Dates(8, day => (long)day), status, reason, problem,
            [.. row[^_levelKeys..].Select(value => value ?? "")]);
    }

    // The month, and the day: itself where nothing else splits the cell, else its place among the days that matter.
    private IEnumerable<string> InceptionKeys(int[] marks, int[] deadlines)
    {
        var day = $"{Inception} % 100";
        var edges = deadlines.Select(deadline => Days.Digits(deadline) % 100).Distinct().Where(edge => edge < 31).Order();
        yield return _sql.Divide(Inception, 100);
        yield return _sql.Choose([($"{Lapse} = 0 OR {IsExact(Inception, _layout.Inception, marks)}", day), .. edges.Select(edge => ($"{day} <= {edge}", $"{100 + edge}"))], "200");
    }

    // An exit before the anniversary's day still reaches it if its month is too short to have that day, hence 28.
    private IEnumerable<string> ExitKeys(string exit, int field, int[] marks)
    {
        var (day, inceptionDay) = ($"{exit} % 100", $"{Inception} % 100");
        var order = _sql.Choose([($"{day} < {inceptionDay}", "100"), ($"{day} = {inceptionDay}", "200")], "300");
        yield return _sql.Divide(exit, 100);
        yield return $"({order} + {_sql.Choose($"{IsExact(exit, field, marks)} OR ({day} >= 28 AND {day} < {inceptionDay})", day, "0")})";
    }

    // Days that must stand alone: in or next to a month with a mark in it, New Year's Day and placeholders, and any that may not be a date.
    private string IsExact(string date, int field, int[] marks)
    {
        var months = marks.SelectMany(mark => new[] { mark, mark + 1 }).Select(mark => Days.Digits(mark) / 100).Distinct().Order();
        var mayBeImpossible = _columns[field].Kind == ColumnKind.Date ? "" : $" OR {date} % 100 > 28 OR {date} % 100 = 0";
        return $"({_sql.Divide(date, 100)} IN ({string.Join(", ", months)}) OR {date} % 10000 = 101 OR {date} < 19000101 OR {date} > 21991231{mayBeImpossible})";
    }

    private string? ProblemKey()
    {
        List<(string Condition, RejectReason Reason)> checks = [];
        if (_layout.Id >= 0)
        {
            var id = _columns[_layout.Id];
            _named.Add(("lapse_q_no_id", _sql.Choose(id.Kind == ColumnKind.Text ? $"{_sql.Text(id)} = ''" : $"{_sql.Identifier(id.Name)} IS NULL", "1", "0")));
            checks.Add(("lapse_q_no_id = 1", RejectReason.BadId));
        }

        if (_layout.Count >= 0) checks.Add(($"{Count} < 0 OR {Count} > {Limits.PoliciesInRow} OR {Count} <> floor({Count})", RejectReason.BadNumber));
        if (_layout.Amount >= 0) checks.Add(($"{Amount} < 0 OR {Amount} >= 1e18", RejectReason.BadNumber));
        if (_layout.Birth >= 0)
        {
            _named.Add(("lapse_q_birth", Digits(_layout.Birth)));
            checks.Add(($"lapse_q_birth = 1 OR (lapse_q_birth > {Inception} AND lapse_q_birth < 29991231)", RejectReason.BadBirthDate));
        }

        return checks.Count == 0 ? null : _sql.Choose(checks.Select(check => (check.Condition, $"{(int)check.Reason + 1}")), "0");
    }

    // A number in a band comes back as the band's lower edge, and any other value as it is.
    private string LevelKey(FactorSettings factor)
    {
        var field = _layout.FieldOf(factor);
        var number = field == ExtractLayout.FromBirthDate
            ? _sql.Choose($"lapse_q_birth > 19000101 AND lapse_q_birth <= {Inception}", _sql.Divide($"{Inception} - lapse_q_birth", 10_000), "NULL")
            : _columns[field].Kind is ColumnKind.Integer or ColumnKind.Real ? _sql.Real(_columns[field]) : _sql.Choose(_sql.Matches(Trimmed(field), NumberPattern), _sql.ParseNumber(Trimmed(field)), "NULL");
        if (factor.Bands is not { } bands) return field == ExtractLayout.FromBirthDate ? number : _sql.Text(_columns[field]);

        var otherwise = field == ExtractLayout.FromBirthDate || _columns[field].Kind != ColumnKind.Text ? "''" : _sql.Text(_columns[field]);
        return _sql.Choose([.. Enumerable.Reverse(bands).Select(edge => ($"{number} >= {edge:R}", _sql.Literal($"{edge:R}"))), ($"{number} < {bands[0]:R}", "''")], otherwise);
    }

    // yyyymmdd; 0 for none; 1, which is no date, for text that is not ISO or eight digits.
    private string Digits(int field)
    {
        if (_columns[field].Kind == ColumnKind.Date) return _sql.DateDigits(_columns[field]);
        var text = Trimmed(field);
        return _sql.Choose(
            [
                (_sql.Matches(text, "^([0-9]{4}-[0-9]{2}-[0-9]{2}([ T].*)?|[0-9]{8})$"), _sql.ParseInteger($"substring({_sql.WithoutHyphens(text)}, 1, 8)")),
                ($"{IsMissing(text)} OR {text} = '0'", "0"),
            ], "1");
    }

    // −1, which no count or amount may be, for text that is not a number.
    private string Number(int field, string ifMissing) => _columns[field].Kind is ColumnKind.Integer or ColumnKind.Real
        ? ifMissing == "NULL" ? _sql.Real(_columns[field]) : $"coalesce({_sql.Real(_columns[field])}, {ifMissing})"
        : _sql.Choose([(_sql.Matches(Trimmed(field), NumberPattern), _sql.ParseNumber(Trimmed(field))), (IsMissing(Trimmed(field)), ifMissing)], "-1");

    private string Trimmed(int field) => _sql.Trim(_sql.Text(_columns[field]));

    private string IsMissing(string text) => $"lower({text}) IN ({string.Join(", ", _missing.Select(_sql.Literal))})";
}
