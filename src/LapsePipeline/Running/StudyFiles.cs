using LapsePipeline.Intake.Rates;
using LapsePipeline.Settings;

namespace LapsePipeline.Running;

/// <summary>
/// Reads the files that a study names. A run keeps their content and their bare names, since the
/// files may change or move.
/// </summary>
internal static class StudyFiles
{
    public static RunSettings ReadInto(LapseSettings settings)
    {
        var source = settings.Source.Kind == SourceKind.Local ? null : settings.Source;
        var study = settings.Study with { CutOff = null };
        var bare = new RunSettings(settings.Input, study, source, ReferenceRates: null);
        return WithSeries(WithOverrides(WithReference(bare)));
    }

    private static RunSettings WithReference(RunSettings settings)
    {
        if (settings.Study.ReferenceTable is not { Length: > 0 } path)
            return settings;

        var study = settings.Study with { ReferenceTable = Path.GetFileName(path) };
        var groups = Open("Study.ReferenceTable", path, settings).Reference(study);
        var ofEveryone = groups.Find(group => group.Levels.Count == 0)?.Rates;
        if (ofEveryone is null && StudyRules.UsesOfReference(study).FirstOrDefault() is { } method)
        {
            throw LapseException.Usage(
                $"'{method}' needs one set of rates for everyone, and {path} has them only by "
                    + "group. Add rates for 'all'."
            );
        }

        groups.RemoveAll(group => group.Levels.Count == 0);
        var stated = StatedBasis.Of(path);
        return settings with
        {
            Study = study,
            ReferenceRates = ofEveryone,
            ReferenceByGroup = groups.Count > 0 ? groups : null,
            ReferenceRule = stated.Rule,
            ReferenceCutOff = stated.CutOff,
        };
    }

    private static RunSettings WithOverrides(RunSettings settings)
    {
        if (settings.Study.Basis is not { Overrides: { } path } basis)
            return settings;

        var named = basis with { Overrides = Path.GetFileName(path) };
        return settings with
        {
            Study = settings.Study with { Basis = named },
            Overrides = Open("Study.Basis.Overrides", path, settings).Overrides(settings.Study),
        };
    }

    private static RunSettings WithSeries(RunSettings settings)
    {
        if (settings.Study.Series is not { Length: > 0 } all)
            return settings;

        SeriesValues Read(SeriesSettings series, int index) =>
            new SeriesReader(
                Existing($"Study.Series[{index}].File", series.File),
                series,
                settings.Input
            ).Read();

        var named = Array.ConvertAll(all, series =>
            series with
            {
                File = Path.GetFileName(series.File),
            }
        );
        return settings with
        {
            Study = settings.Study with { Series = named },
            SeriesValues = [.. all.Select(Read)],
        };
    }

    private static RateFile Open(string key, string path, RunSettings settings) =>
        new(Existing(key, path), settings.Input);

    private static string Existing(string key, string path) =>
        File.Exists(path)
            ? path
            : throw LapseException.Usage(
                $"{key}: {path} does not exist. The path is relative to the settings file."
            );
}
