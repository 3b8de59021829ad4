using LapsePipeline.Intake;
using LapsePipeline.Intake.Columns;
using LapsePipeline.Settings;

namespace LapsePipeline.Drivers;

/// <summary>The columns of an extract that could be factors: all that play no other part.</summary>
internal sealed class ExtractColumns
{
    private readonly LapseSettings _settings;

    public ExtractColumns(string path, LapseSettings settings)
    {
        _settings = settings;
        var headers = Extract.FindTable(path, settings).Header;
        var layout = LayoutOf(path, headers);
        var names = FreeHeaders(layout);
        if (layout.Birth != ExtractLayout.NoField)
            names = names.Where(name => !IsAge(name)).Prepend(FactorSettings.Age);

        foreach (var name in names)
        {
            if (Objection(name, headers) is { } reason)
                Skipped.Add(new ColumnNote(name, reason));
            else
                Usable.Add(name);
        }
    }

    public List<string> Usable { get; } = [];

    public List<ColumnNote> Skipped { get; } = [];

    /// <summary>The settings under which a load keeps just the usable columns.</summary>
    public LapseSettings Settings => Keeping([.. Usable]);

    private static bool IsAge(string header) => ColumnNames.Key(header) == FactorSettings.Age;

    // The amount of a row that stands for several policies is their total.
    private static IEnumerable<string> FreeHeaders(ExtractLayout layout)
    {
        var parts = layout.Roles.Where(field => field != layout.Amount || layout.HasCounts);
        var fields = Enumerable.Range(0, layout.Headers.Length).Except(parts);
        return fields.Select(field => layout.Headers[field]).Where(header => header.Length > 0);
    }

    // A layout gives the birth date a part only if it is asked for an age.
    private ExtractLayout LayoutOf(string path, string[] headers)
    {
        var plain = new ExtractLayout(path, headers, Keeping([]));
        var roles = new RoleFinder(new HeaderRow(path, headers), _settings.Input, isPartial: false);
        var hasBirthDate = plain.HasDates && roles.Birth() != ExtractLayout.NoField;
        return hasBirthDate ? new(path, headers, Keeping([FactorSettings.Age])) : plain;
    }

    private string? Objection(string name, string[] headers)
    {
        if (_settings.Input.Ignores(name))
            return "is listed in Input.Ignore";
        if (
            ColumnNames
                .Matches(
                    headers,
                    [
                        [ColumnNames.Key(name)],
                    ]
                )
                .Count > 1
        )
            return "has much the same name as another column";
        if (Usable.Count == Limits.StoredColumns)
            return $"is beyond the limit of {Limits.StoredColumns}; list others in Input.Ignore";
        return null;
    }

    private LapseSettings Keeping(string[] columns) =>
        _settings with
        {
            Input = _settings.Input with { Keep = columns },
            Study = _settings.Study with { Factors = [], SegmentBy = null },
        };
}
