using LapsePipeline.Grouping.Exposures;
using LapsePipeline.Grouping.Levels;
using LapsePipeline.Intake.Numbers;
using LapsePipeline.Settings;

namespace LapsePipeline.Querying;

/// <summary>A column of an answer, which gives each slice of each cell a place in order.</summary>
/// <param name="Label">Of a place: text, or a whole number.</param>
internal sealed record AnswerColumn(
    string Name,
    Func<SlicedCell, Slice, int> PlaceOf,
    Func<SlicedBook, int, object> Label
);

/// <summary>
/// What a query's names mean in one book: the columns to count, how to cut time, and what to keep.
/// </summary>
internal sealed class QueryPlan
{
    private const int MostNames = 8;
    private const int OldestAge = 130;
    private const string Others = "(any other)";

    // After every value, as "(missing)" is in every table.
    private const int MissingPlace = int.MaxValue;

    private readonly IQuerySource _source;
    private readonly List<FactorSettings> _counted = [];
    private readonly List<TimeColumn> _times = [];
    private readonly List<Func<SlicedBook, Func<SlicedCell, Slice, bool>>> _filters = [];

    public QueryPlan(Query query, IQuerySource source)
    {
        if (query.By.Count + query.Where.Count > MostNames)
            throw LapseException.Usage(
                $"A query may have {MostNames} groupings and conditions between them."
            );
        if (query.Measure == Measure.Amount && !source.HasAmounts)
            throw LapseException.Usage(
                "This book has no amounts. Name the column in Input.Columns.Amount and "
                    + "load the extract again, or go by count."
            );

        _source = source;
        Columns = [.. query.By.Select(Breakdown.Parse).Select(ColumnOf)];
        if (
            Columns.CountBy(column => column.Name).FirstOrDefault(name => name.Value > 1).Key is
            { } repeated
        )
            throw LapseException.Usage($"The query groups by {repeated} twice. Keep one.");

        foreach (var condition in query.Where.Select(Condition.Parse))
            _filters.Add(FilterOf(condition));

        var isSurvival = query.Kind != QueryKind.Rates;
        if (isSurvival && _times.Exists(time => time.Kind == TimeColumn.Clock.Policy))
            throw LapseException.Usage(
                "Survival follows policies through every policy month, so it takes no "
                    + "policy_year, policy_month or attained_age."
            );

        int? StepOf(TimeColumn.Clock kind) =>
            _times.Where(time => time.Kind == kind).Min(time => (int?)time.Step);

        var isByCalendar = StepOf(TimeColumn.Clock.Calendar) is not null;
        Slicing = new Slicing
        {
            PolicyStep = isSurvival ? 1 : StepOf(TimeColumn.Clock.Policy) ?? 12,
            CalendarStep = StepOf(TimeColumn.Clock.Calendar),
            EntryStep = StepOf(TimeColumn.Clock.Entry),
            GoesByCalendar = isByCalendar && !isSurvival && StepOf(TimeColumn.Clock.Policy) is null,
            CompletesByMonth = isSurvival,
        };
        IsOfCompletePeriods = isSurvival || !(isByCalendar || query.HasPartYears);
    }

    public List<AnswerColumn> Columns { get; }

    public IReadOnlyList<FactorSettings> Counted => _counted;

    public Slicing Slicing { get; }

    public bool IsOfCompletePeriods { get; }

    /// <summary>Every name that a query of this source can use, the study's factors first.</summary>
    public static List<string> Names(IQuerySource source)
    {
        var ofPolicy = (source.Study.Factors ?? [])
            .Select(factor => factor.Name)
            .Concat(source.Columns)
            .DistinctBy(ColumnNames.Key);
        string[] ofAge = AgeColumn(source) is null ? [] : [TimeColumn.AttainedAge];
        return
        [
            .. ofPolicy
                .Concat(source.Times.Select(time => time.Name))
                .Concat(ofAge)
                .DistinctBy(ColumnNames.Key),
        ];
    }

    /// <summary>Whether a slice of a cell meets every condition.</summary>
    public Func<SlicedCell, Slice, bool> Selection(SlicedBook book)
    {
        var filters = _filters.ConvertAll(filter => filter(book));
        return (cell, slice) => filters.TrueForAll(filter => filter(cell, slice));
    }

    private static string? AgeColumn(IQuerySource source)
    {
        var factor = source.Study.Factors?.FirstOrDefault(factor =>
            factor.IsNamed(FactorSettings.Age)
        );
        if (source.Columns.Count == 0 || factor?.CanChange() == true)
            return null;

        var usual = ColumnNames.Matches([.. source.Columns], ColumnNames.For(FactorSettings.Age));
        return factor?.SourceColumn() ?? (usual is [var only] ? source.Columns[only] : null);
    }

    private AnswerColumn ColumnOf(Breakdown by)
    {
        if (NumberOf(by.Name) is not { } number)
        {
            var factor = FactorOf(by.Name);
            var column = Count(by.Bands is null ? factor : Plain(factor) with { Bands = by.Bands });
            return new(
                factor.Name,
                (cell, _) => cell.Levels[column],
                (book, place) => book.Labels[column][place]
            );
        }

        if (by.Bands is not { } edges)
            return new(
                number.Name,
                (cell, slice) => number.ValueIn(cell, slice) ?? MissingPlace,
                (_, value) =>
                    value == MissingPlace
                        ? FactorSettings.MissingLabel
                        : number.Time?.Label(value) ?? value
            );

        if (number.Time is { IsPlain: false })
            throw LapseException.Usage($"{number.Name} takes no bands. Group by its year instead.");

        var labels = LevelText.OfBands(edges);
        int BandOf(int? value) =>
            Array.FindLastIndex(edges, edge => edge <= value) is >= 0 and var band
                ? band
                : MissingPlace;
        return new(
            number.Name,
            (cell, slice) => BandOf(number.ValueIn(cell, slice)),
            (_, band) => labels.ElementAtOrDefault(band) ?? FactorSettings.MissingLabel
        );
    }

    private Func<SlicedBook, Func<SlicedCell, Slice, bool>> FilterOf(Condition condition)
    {
        if (NumberOf(condition.Name) is { } number)
        {
            Func<string, double?> read = number.Time is { } time
                ? time.Read
                : text => NumberReader.Parse(text);
            var ranges = condition
                .Value.Split(',')
                .Select(part => (condition with { Value = part }).Range(read))
                .ToList();
            bool IsTaken(int? value) =>
                value is not null
                && ranges.Exists(range => value >= range.From && value < range.Until)
                    != condition.IsNegated;
            return _ => (cell, slice) => IsTaken(number.ValueIn(cell, slice));
        }

        var factor = FactorOf(condition.Name);
        var (column, taken) = LevelsTaken(condition, factor);
        return book =>
        {
            var isTaken = Array.ConvertAll(book.Labels[column], label =>
                taken.Contains(label, StringComparer.OrdinalIgnoreCase)
            );
            if (!isTaken.Contains(true))
                throw LapseException.Usage(
                    $"{factor.Name} has no level '{condition.Value}'. "
                        + $"Its levels are {ColumnNames.Listed(book.Labels[column])}."
                );
            return (cell, _) => isTaken[cell.Levels[column]] != condition.IsNegated;
        };
    }

    // A condition on a column is one more column to count, of which some levels are kept.
    private (int Column, string[] Labels) LevelsTaken(Condition condition, FactorSettings factor)
    {
        var isBand =
            factor.Bands is { } bands
            && (factor.Labels ?? LevelText.OfBands(bands))
                .Intersect(condition.Values, StringComparer.OrdinalIgnoreCase)
                .Any();
        var isNumberInBands =
            factor.Bands is not null && !isBand && NumberReader.Parse(condition.Value) is not null;
        if (condition.IsRange || isNumberInBands)
        {
            var (from, until) = condition.Range(text => NumberReader.Parse(text));
            if (from >= until)
                throw LapseException.Usage(
                    $"{condition.Name}={condition.Value} takes in nothing. Give the lower end first."
                );
            return (
                Count(
                    Plain(factor) with
                    {
                        Bands = [from, until],
                        Labels = [condition.Value, Others],
                    }
                ),
                [condition.Value]
            );
        }

        var isOfStudy = _source.Study.Factors?.Contains(factor) == true;
        string[] listed =
        [
            .. condition.Values.Where(value =>
                value is not ("" or FactorSettings.MissingLabel or Others)
            ),
        ];
        return (
            Count(isOfStudy ? factor : factor with { Levels = listed, Other = Others }),
            condition.Values
        );
    }

    // A factor's column and timing, without its levels.
    private static FactorSettings Plain(FactorSettings factor) =>
        new()
        {
            Name = factor.Name,
            Column = factor.Column,
            Timing = factor.Timing,
        };

    private int Count(FactorSettings column)
    {
        if (!_counted.Contains(column))
            _counted.Add(column);
        return _counted.IndexOf(column);
    }

    private FactorSettings FactorOf(string name)
    {
        bool IsSame(string known) => ColumnNames.Key(known) == ColumnNames.Key(name);

        if (_source.Study.Factors?.FirstOrDefault(factor => IsSame(factor.Name)) is { } ofStudy)
            return ofStudy;

        return _source.Columns.FirstOrDefault(IsSame) is { } stored
            ? new FactorSettings { Name = stored }
            : throw LapseException.Usage(
                $"There is no column '{name}' to ask about. The names are: "
                    + $"{string.Join(", ", Names(_source))}. Input.Keep stores more."
            );
    }

    // Null unless the name is one of time.
    private TimeNumber? NumberOf(string name)
    {
        if (TimeColumn.Named(name) is { } time && _source.Times.Contains(time))
        {
            _times.Add(time);
            return new TimeNumber(time.Name, time, (_, slice) => time.ValueIn(slice));
        }

        if (
            ColumnNames.Key(name) != ColumnNames.Key(TimeColumn.AttainedAge)
            || AgeColumn(_source) is not { } ages
        )
            return null;

        // Each age at entry is a band, whose place is that age.
        _times.Add(TimeColumn.All[0]);
        var column = Count(
            new FactorSettings
            {
                Name = FactorSettings.Age,
                Column = ages,
                Bands = [.. Enumerable.Range(0, OldestAge).Select(age => (double)age)],
            }
        );
        return new TimeNumber(TimeColumn.AttainedAge, Time: null, (cell, slice) =>
            cell.Levels[column] < OldestAge ? cell.Levels[column] + slice.PolicyYear - 1 : null
        );
    }

    private sealed record TimeNumber(
        string Name,
        TimeColumn? Time,
        Func<SlicedCell, Slice, int?> ValueIn
    );
}
