using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Columns;

/// <summary>A column whose values are stored with each policy.</summary>
/// <param name="Name">The key it is stored under.</param>
/// <param name="Field">Its position, or <see cref="ExtractLayout.FromBirthDate"/>.</param>
internal sealed record KeptColumn(string Name, string Header, int Field);

/// <summary>Finds the columns that segments, factors and Input.Keep ask for.</summary>
/// <param name="idField">The position of the policy id, which can be none of them.</param>
/// <param name="hasBirthDate">If so, the age is worked out and needs no column.</param>
internal sealed class KeptColumnFinder(HeaderRow headers, int idField, bool hasBirthDate)
{
    public List<KeptColumn> FindAll(LapseSettings settings, FilePurpose purpose)
    {
        var requests = Requests(settings, isStudyOnly: purpose == FilePurpose.Scoring);
        var kept = new List<KeptColumn>();
        foreach (var request in requests.DistinctBy(request => request.Name))
        {
            if (
                Find(request, isOptional: request.IsDefault || purpose == FilePurpose.Changes) is
                { } column
            )
                kept.Add(column);
        }

        return kept;
    }

    // A new store gives out its slots in this order.
    private static IEnumerable<Request> Requests(LapseSettings settings, bool isStudyOnly)
    {
        var study = settings.Study;
        var factors = study.Factors ?? FactorSettings.Defaults();
        foreach (var segment in study.SegmentBy ?? [])
        {
            var factor = Array.Find(factors, factor => factor.IsNamed(segment));
            yield return new Request(factor?.SourceColumn() ?? segment, "Study.SegmentBy");
        }

        if (!isStudyOnly)
        {
            foreach (var column in settings.Input.Keep ?? [])
                yield return new Request(column, "Input.Keep");
        }

        var factorsSetting = study.Factors is null ? null : "Study.Factors";
        foreach (var factor in factors)
            yield return new Request(factor.SourceColumn(), factorsSetting);

        if (!string.IsNullOrEmpty(settings.Input.Columns.BirthDate))
            yield return new Request(FactorSettings.Age, Setting: null);
    }

    private KeptColumn? Find(Request request, bool isOptional)
    {
        var name = request.Name;
        if (name == FactorSettings.Age && hasBirthDate)
            return new KeptColumn(name, Header: name, ExtractLayout.FromBirthDate);

        var column = request.Column;
        var ranks = request.IsDefault ? ColumnNames.ForDefault(name) : ColumnNames.For(column);
        var found = headers.Matching(ranks, spelling: column);
        return found switch
        {
            [] when isOptional => null,
            [] => throw Missing(request),
            [var field] when field == idField => throw IsPolicyId(request),
            [var field] => new KeptColumn(name, headers[field], field),
            _ => throw Ambiguous(request, found),
        };
    }

    private LapseException Missing(Request request) =>
        headers.Missing(
            $"'{request.Column}', which {request.Setting} names",
            "Correct the name, or add the column to the extract."
        );

    private LapseException Ambiguous(Request request, List<int> found) =>
        headers.Ambiguous(
            found,
            $"'{request.Column}'",
            "Rename one, or give the factor a \"Column\"."
        );

    private static LapseException IsPolicyId(Request request) =>
        LapseException.Usage(
            $"{request.Setting} uses '{request.Column}', which is the policy id: every policy "
                + "would be a group of its own. Choose a column with few values."
        );

    /// <param name="Setting">The one that names the column, if any does.</param>
    private sealed record Request(string Column, string? Setting)
    {
        public string Name => ColumnNames.Key(Column);

        /// <summary>A column that no setting names is kept only if the file has it.</summary>
        public bool IsDefault => Setting is null;
    }
}
