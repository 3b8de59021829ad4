using LapsePipeline.Settings;
using LapsePipeline.Survival;

namespace LapsePipeline.Intake.Rates;

/// <summary>
/// A small table of numbers, read by the same code as extracts: raw rates, a sample of lifetimes or
/// a reference table.
/// </summary>
internal sealed class RateFile(string path, InputSettings input)
{
    private readonly NumberTable _table = NumberTable.Open(path, input, RateColumns.Score);

    /// <inheritdoc cref="SampleReader.IsSample"/>
    public bool IsSample => SampleReader.IsSample(_table);

    public List<double> Lifetimes() => SampleReader.Read(_table);

    /// <inheritdoc cref="RawRateReader.Read"/>
    public List<RawRate> RawRates() => RawRateReader.Read(_table);

    /// <summary>In the table's own unit of time.</summary>
    public ReferenceTable Reference() => ReferenceReader.Read(_table);

    /// <summary>For a study, where policy_year 1 is months 0 to 12.</summary>
    public List<GroupRates> Reference(StudySettings study) =>
        new StudyReferenceReader(_table, study).Read();

    /// <inheritdoc cref="OverridesReader"/>
    public List<BasisOverride> Overrides(StudySettings study) =>
        new OverridesReader(_table, study).Read();
}
