using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Dates;
using LapsePipeline.Intake.Formats;
using LapsePipeline.Intake.Rejects;

namespace LapsePipeline.Intake.Statuses;

/// <summary>Reads a row's dates of exit, and says what is wrong with them.</summary>
internal sealed class ExitDateReader(ExtractLayout layout, DateReader dates)
{
    /// <summary>A day, or one of <see cref="DateReader"/>'s None and Unreadable.</summary>
    public int Read(TableReader row, int field, int inception)
    {
        if (field == ExtractLayout.NoField)
            return DateReader.None;

        // A policy flagged in its row for 2019 left by the end of that year.
        if (field == layout.AsAt && PeriodNumber.Of(row[field]) is { } period)
            return PeriodNumber.IsCounter(period) ? DateReader.Unreadable : period;

        return dates.ReadExit(row, field, inception);
    }

    public bool HasPastLapse(TableReader row) =>
        layout.Lapse != ExtractLayout.NoField && dates.IsPast(row[layout.Lapse]);

    /// <param name="kind">Such as "lapse".</param>
    public static RowProblem BadDate(TableReader row, string kind, int field) =>
        new(
            RejectReason.BadExitDate,
            $"{kind} date {RowProblem.Quote(row[field])} is not a date. "
                + "If it means \"none\", add it to Input.MissingValues."
        );

    /// <summary>Puts into words what <see cref="ExitRule"/> found.</summary>
    public RowProblem Problem(TableReader row, RejectReason reason, int exitField, int inception)
    {
        string Quote(int field) => RowProblem.Quote(row[field]);

        if (reason == RejectReason.ExitWithoutDate)
        {
            var status = Quote(layout.Status);
            return new RowProblem(reason, $"the status is {status} but there is no exit date.");
        }

        var atFault = FieldAtFault(row, exitField, inception);
        if (reason == RejectReason.BadExitDate)
            return BadDate(row, atFault == layout.OtherExit ? "other exit" : "lapse", atFault);

        return new RowProblem(
            reason,
            $"exit date {Quote(atFault)} is before inception date {Quote(layout.Inception)}."
        );
    }

    // The date at fault may be in a further column.
    private int FieldAtFault(TableReader row, int exitField, int inception)
    {
        bool IsAtFault(int field)
        {
            var date = Read(row, field, inception);
            return date != DateReader.None && date < inception;
        }

        var further = layout.FurtherExits.Select(column => column.Field);
        int[] fields = [exitField, layout.OtherExit, .. further];
        return fields.FirstOrDefault(IsAtFault, exitField);
    }
}
