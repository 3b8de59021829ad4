using LapsePipeline.Intake.Columns;

namespace LapsePipeline.Intake;

/// <summary>
/// Tells a file of changes, which has ids and only what changed, from an extract that has lost a
/// column by mistake. The second has that column under a name that is not known.
/// </summary>
internal static class ChangeFile
{
    public static Extract OrWhole(Func<FilePurpose, Extract> open)
    {
        try
        {
            return open(FilePurpose.Load);
        }
        catch (LapseException refusal) when (refusal.Code == ExitCode.InputRefused)
        {
            if (AsChanges(open) is { } changes)
                return changes;

            throw;
        }
    }

    private static Extract? AsChanges(Func<FilePurpose, Extract> open)
    {
        try
        {
            var extract = open(FilePurpose.Changes);
            if (IsPlainlyChanges(extract))
                return extract;

            extract.Dispose();
            return null;
        }
        catch (LapseException)
        {
            // Its refusal as a whole extract says more.
            return null;
        }
    }

    private static bool IsPlainlyChanges(Extract extract)
    {
        var layout = extract.Layout;
        var read = layout.FieldsRead;
        bool IsKnown(string header, int field) =>
            read.Contains(field) || header.Length == 0 || extract.Input.Ignores(header);

        var lacksSomething = !layout.HasInceptions || !layout.HasExits;
        var saysSomething = read.Length > 1;
        return layout.HasDates
            && lacksSomething
            && saysSomething
            && layout.Headers.Select(IsKnown).All(isKnown => isKnown);
    }
}
