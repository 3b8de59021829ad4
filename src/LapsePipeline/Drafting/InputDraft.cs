using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>Writes the Input section of a draft, with its evidence and its open choices.</summary>
internal sealed class InputDraft(Reading reading, string[] headers, DraftWriter writer)
{
    private const int MostKeptColumns = 40;

    private static readonly string[] KeysDraftedApart =
    [
        nameof(InputSettings.Columns),
        nameof(InputSettings.Statuses),
        nameof(InputSettings.Keep),
    ];

    private InputSettings Input => reading.Input;

    /// <param name="kept">The columns to store for later studies.</param>
    /// <param name="problem">Why the file could not be read to its end, if it could not.</param>
    public void Write(IEnumerable<string> kept, string? problem)
    {
        writer.Open("\"Input\": {");
        if (problem is not null)
            writer.Comment($"TO DO: {problem}");

        WriteColumns();
        WriteStatuses();
        WriteOtherKeys();

        var keep = kept.Union(Input.Keep ?? []).Take(MostKeptColumns);
        writer.Comment(
            "Columns with few values, stored so that a later study can use them without a reload."
        );
        writer.Line($"\"Keep\": [{DraftWriter.QuotedList(keep)}]");
        writer.Close("},");
    }

    private void WriteColumns()
    {
        writer.Open("\"Columns\": {");
        foreach (var part in typeof(ColumnSettings).GetProperties())
        {
            if (part.GetValue(Input.Columns) is string header)
                WriteKey(Question.KeyOf(part.Name), part.Name, header);
        }

        // The comma stays before a suggestion, so that the user need only remove its slashes.
        var amounts = ColumnNames.Matches(headers, ColumnNames.Amount);
        if (Input.Columns.Amount is null && amounts.Count > 0)
            writer.Comment(
                $"\"Amount\": {DraftWriter.ToJson(headers[amounts[0]])},   // adds "
                    + "figures by amount"
            );
        else
            writer.DropLastComma();
        writer.Close("},");
    }

    private void WriteKey(string key, string name, object value)
    {
        if (reading.Questions.Find(question => question.Key == key) is { } open)
        {
            writer.Comment($"TO DO: {open.Text}");
            foreach (var consequence in open.Consequences)
                writer.Comment(consequence);

            writer.Comment($"Put {open.Candidates} in place of the {OpenChoices.Mark}.");
            if (value is string[] list)
                writer.Line(
                    $"\"{name}\": [{DraftWriter.QuotedList([.. list[..^1], OpenChoices.Mark])}],"
                );
            else
                writer.Setting(name, OpenChoices.Mark);
            return;
        }

        if (reading.Findings.Find(finding => finding.Key == key) is { } found)
            writer.Comment($"{char.ToUpperInvariant(found.Evidence[0])}{found.Evidence[1..]}.");
        writer.Setting(name, value);
    }

    private void WriteStatuses()
    {
        if (reading.Statuses is not { } statuses)
        {
            writer.Comment("No status column: an exit date says that a policy has left.");
            return;
        }

        var open = reading.Questions.FindAll(question => question.Status is not null);
        var openWords = open.Select(question => question.Status).OfType<string>().ToList();
        var lists = statuses.Lists(reading.Answers.Input.Statuses);
        writer.Comment(
            "Confirm these. Another exit, such as a death, ends observation without "
                + "counting as a lapse."
        );
        writer.Open("\"Statuses\": {");
        foreach (var meaning in StatusMeanings.Stated)
        {
            var words = StatusMeanings
                .ListOf(lists, meaning)
                .ExceptBy(openWords.Select(StatusText.Key), StatusText.Key);
            writer.Line($"\"{meaning}\": [{DraftWriter.QuotedList(words)}],");
        }

        if (open.Count > 0)
        {
            writer.Comment("TO DO: move each of these to one of the lists above.");
            open.ForEach(question => writer.Comment(question.Text));
            writer.Line($"\"{OpenChoices.Mark}\": [{DraftWriter.QuotedList(openWords)}],");
        }

        writer.DropLastComma();
        writer.Close("},");
    }

    // Each key that is open, or differs from its default.
    private void WriteOtherKeys()
    {
        var defaults = new InputSettings();
        var keys = typeof(InputSettings).GetProperties();
        foreach (var key in keys.ExceptBy(KeysDraftedApart, key => key.Name))
        {
            if (key.GetValue(Input) is not { } value)
                continue;

            var isOpen = reading.Questions.Exists(question => question.Key == key.Name);
            if (isOpen || !value.Equals(key.GetValue(defaults)))
                WriteKey(key.Name, key.Name, value);
        }
    }
}
