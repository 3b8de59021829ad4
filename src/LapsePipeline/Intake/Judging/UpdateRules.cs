using LapsePipeline.Intake.Columns;
using LapsePipeline.Store;

namespace LapsePipeline.Intake.Judging;

/// <summary>Refuses a file whose columns cannot update the book as it stands.</summary>
internal static class UpdateRules
{
    /// <param name="isLatestLoad">Asked only where it matters, since it reads the file.</param>
    public static void Require(
        string path,
        ExtractLayout layout,
        BookVersion book,
        Func<bool> isLatestLoad
    )
    {
        if (book.HasDates != layout.HasDates)
        {
            var which = book.HasDates ? $"{path} has" : "The book has";
            throw LapseException.Refused(
                $"{which} durations without dates, and those cannot be mixed with dated "
                    + "policies. Use --replace, or another data directory."
            );
        }

        // Policies are updated by id, so the file and the book must both have ids, of one kind.
        if (!layout.HasIds && !isLatestLoad())
        {
            throw LapseException.Refused(
                $"{path} has no policy id column, so it cannot update the book and can only "
                    + "replace it. Use --replace, or name the column in Input.Columns.PolicyId."
            );
        }

        if (layout.HasIds && !book.HasIds)
        {
            throw LapseException.Refused(
                $"The book was loaded without policy ids, so {path} cannot update it. "
                    + "Use --replace."
            );
        }

        if (layout.HasIds && book.HasSpells != layout.HasSpells)
        {
            var was = book.HasSpells ? "was" : "was not";
            throw LapseException.Refused(
                $"Input.Duplicates {was} Spells when the book was loaded, so every policy in "
                    + $"{path} would count as new. Change the setting back, or use --replace."
            );
        }
    }
}
