using LapsePipeline.Settings;
using LapsePipeline.Store.Merging;

namespace LapsePipeline.Intake.Judging;

/// <summary>
/// Every way in which a file can rewrite the book, each with its limit and its words.
/// </summary>
internal sealed class Rewrites(PendingLoad load, MergeCounts counts, ChangeEvidence evidence)
{
    public const string ExitsUndone = "exits_undone";

    // Settled dates and exits are seldom corrected. Values are, as when an agent's book is moved.
    private const double OfDatesAndExits = 0.05;
    private const double OfSettledValues = 0.1;
    private const double Third = 1.0 / 3;
    private const double Half = 0.5;
    private const double NearlyAll = 0.9;

    private const string CheckStatuses =
        "Check its statuses and exit dates against an earlier extract.";
    private const string CheckDates =
        "Days and months may be swapped, or the column may be another.";
    private const string CheckValues =
        "It seems to be in another code, or its rows are mixed up: export it as before.";
    private const string CheckAmounts =
        "They seem to be missing, or in another unit or currency: export them as before.";

    private readonly SettledPast _past = evidence.Past;

    private string Settled =>
        load.Layout.HasDates ? $"up to {Days.Iso(_past.LastDay)}" : "on record";

    public IEnumerable<Rewrite> All(StudySettings study) =>
        [.. OfExits(), .. OfDates(), .. OfValues(study), .. OfAmounts()];

    private IEnumerable<Rewrite> OfExits()
    {
        // An extract from before the first exit has none either, but then it has no news.
        var hasLostStatuses =
            _past.ExitsUndone >= NearlyAll * _past.Exits && evidence.News.Sum() > 0;
        yield return new(ExitsUndone, _past.ExitsUndone, _past.Exits, OfDatesAndExits)
        {
            Guard = hasLostStatuses ? Guard.StatusLost : Guard.PastRewritten,
            Evidence = some => $"undoes {some} exits {Settled}.",
            Fix = "Its statuses or exit dates seem to be missing: export it again.",
        };
        yield return new("exits_removed", _past.ExitsRemoved, _past.Exits, OfDatesAndExits)
        {
            Guard = Guard.BookShrinks,
            Evidence = some => $"removes {some} exits {Settled}.",
            Fix = "Without its leavers the book would seem to lapse less: export them too.",
        };
        yield return new(
            "lapses_reclassified",
            _past.LapsesReclassified,
            _past.Lapses,
            OfDatesAndExits
        )
        {
            Guard = Guard.PastRewritten,
            Evidence = some => $"turns {some} lapses {Settled} into exits of another kind.",
            Fix = CheckStatuses,
        };
        yield return new(
            "other_exits_reclassified",
            _past.OtherExitsReclassified,
            _past.OtherExits,
            OfDatesAndExits
        )
        {
            Guard = Guard.PastRewritten,
            Evidence = some =>
                $"turns {some} deaths and other exits {Settled} into exits of another kind.",
            Fix = CheckStatuses,
        };

        // Without dates, every new exit would seem to be old, and many share a duration.
        if (!load.Layout.HasDates)
            yield break;

        yield return new(
            "exits_backdated",
            _past.ExitsBackdated,
            counts.InForceBefore,
            OfDatesAndExits
        )
        {
            Guard = Guard.PastRewritten,
            Evidence = some =>
                $"says that {some} policies in force had left by {Days.Iso(_past.LastDayOfAll)}.",
            Fix = CheckStatuses,
        };

        // Exits are reported late, but not half a year's worth of them at once.
        var halfAYearsExits = Half * _past.ExitsOfLastYear / Math.Max(1, counts.InForceBefore);
        yield return new(
            "exits_reported_late",
            _past.ExitsReportedLate,
            counts.InForceBefore,
            Math.Max(OfDatesAndExits, halfAYearsExits)
        )
        {
            Guard = Guard.PastRewritten,
            Evidence = some =>
                $"says that {some} policies in force had already left by {Days.Iso(_past.AllSeenOn)}.",
            Fix = CheckStatuses,
        };

        var mostInOneDay = evidence.NewExits.Max();
        var busiestDay = Array.IndexOf(evidence.NewExits, mostInOneDay);
        yield return new("exits_on_one_day", mostInOneDay, counts.InForceBefore, Half)
        {
            Guard = Guard.ExitsOnOneDay,
            Evidence = some => $"ends {some} policies in force on {Days.Iso(busiestDay)}.",
            Fix = "Those in force seem to have been given the extract's date: export it again.",
        };
    }

    private IEnumerable<Rewrite> OfDates()
    {
        // This one goes by the file: a small system's ids may be a sliver of the book's.
        yield return new("other_policies", _past.OtherPolicies, evidence.Matched, Half)
        {
            Guard = Guard.IdsReused,
            Evidence = some =>
                $"gives {some} ids that it shares with the book another inception and other values.",
            Fix =
                "If they are another system's policies, keep both by giving its ids a "
                + "prefix, such as --id-prefix B-.",
        };
        yield return new(
            "inceptions_moved",
            _past.InceptionsMoved,
            counts.RowsBefore,
            OfDatesAndExits
        )
        {
            Guard = Guard.DatesShifted,
            Evidence = some => $"moves the inceptions of {some} policies.",
            Fix = CheckDates,
        };
        yield return new("exits_moved", _past.ExitsMoved, _past.Exits, OfDatesAndExits)
        {
            Guard = Guard.DatesShifted,
            Evidence = some => $"moves {some} exits {Settled} to another day.",
            Fix = CheckDates,
        };
    }

    private IEnumerable<Rewrite> OfValues(StudySettings study)
    {
        var factors = study.Factors ?? FactorSettings.Defaults();
        var studied = factors.Select(factor => factor.SourceColumn()).Concat(study.SegmentBy ?? []);
        var changing = factors
            .Where(factor => factor.CanChange())
            .Select(factor => factor.SourceColumn());

        var banded = factors
            .Where(factor => factor.Bands is not null || ScoreThirds.Applies(factor))
            .Select(factor => factor.SourceColumn());

        foreach (var column in load.Rows.Slots.Columns)
        {
            bool IsAmong(IEnumerable<string> names) =>
                names.Select(ColumnNames.Key).Contains(column.Name);
            if (!IsAmong(studied) || !_past.Columns.TryGetValue((int)column.Slot, out var change))
                continue;

            // Without bands each number is a level of its own, so none can merely drift.
            double RowsOf(ValueChange values) => IsAmong(banded) ? values.Moved : values.Changed;

            // A file that has only ids and values is there to change them, as a Timing is.
            var isMeantToChange = load.Layout.IsOfChanges || IsAmong(changing);
            yield return new(
                $"settled_values:{column.Name}",
                RowsOf(change.Settled),
                _past.Exits,
                isMeantToChange ? Half : OfSettledValues
            )
            {
                Guard = Guard.FactorRecoded,
                Evidence = some =>
                    $"gives '{column.Header}' other values, or none, in {some} exits {Settled}.",
                Fix = CheckValues,
            };

            var mayMove = isMeantToChange && change.Open.Recoded <= Half * _past.Open;
            yield return new(
                $"open_values:{column.Name}",
                RowsOf(change.Open),
                _past.Open,
                mayMove ? NearlyAll : Half
            )
            {
                Guard = Guard.FactorRecoded,
                Evidence = some =>
                    $"gives '{column.Header}' other values, or none, in {some} current policies.",
                Fix = $"{CheckValues} A factor that really changes needs a Timing.",
            };
        }
    }

    private IEnumerable<Rewrite> OfAmounts()
    {
        yield return new(
            "settled_amounts",
            _past.SettledAmounts.Moved,
            _past.Exits,
            OfSettledValues
        )
        {
            Guard = Guard.AmountsRescaled,
            Evidence = some => $"gives {some} exits {Settled} a very different amount, or none.",
            Fix = CheckAmounts,
        };
        yield return new("open_amounts", _past.OpenAmounts.Rescaled, _past.Open, Third)
        {
            Guard = Guard.AmountsRescaled,
            Evidence = some =>
                $"makes the amounts of {some} current policies five times larger or "
                + "smaller, or nothing.",
            Fix = CheckAmounts,
        };
    }
}
