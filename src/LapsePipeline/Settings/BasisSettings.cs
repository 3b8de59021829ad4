namespace LapsePipeline.Settings;

/// <summary>How the lapse assumptions are set from the book's experience.</summary>
internal sealed record BasisSettings
{
    /// <summary>A window: only the experience of so many years before the cut-off counts.</summary>
    public int? Years { get; set; }

    /// <summary>Experience that is this much older counts for half as much.</summary>
    public double? HalfLifeYears { get; set; }

    public Measure Measure { get; set; }

    /// <summary>The factors that the rates vary by. Null leaves that to the chosen model.</summary>
    public string[]? By { get; set; }

    /// <summary>The policy year from which there is one rate.</summary>
    public int? UltimateFrom { get; set; }

    /// <summary>The step that rates are rounded to, such as 0.005.</summary>
    public double? RoundTo { get; set; }

    /// <summary>A file of rates that replace the study's.</summary>
    public string? Overrides { get; set; }

    public bool FavoursRecentYears() => Years is not null || HalfLifeYears is not null;

    /// <summary>If not, the rates are the model's: by count, and of all years alike.</summary>
    public bool ReweighsExperience() => FavoursRecentYears() || Measure == Measure.Amount;

    /// <param name="yearsBack">0 for the twelve months before the cut-off.</param>
    public double WeightOf(int yearsBack)
    {
        if (HalfLifeYears is { } halfLife)
            return Math.Pow(0.5, yearsBack / halfLife);
        return yearsBack >= Years ? 0 : 1;
    }
}

/// <summary>One rate of the overrides file.</summary>
/// <param name="Levels">By the name of the factor or segment column. None means everyone.</param>
/// <param name="FirstYear">A policy year from 1.</param>
internal sealed record BasisOverride(
    IReadOnlyDictionary<string, string> Levels,
    int FirstYear,
    int LastYear,
    double Rate,
    long Line
);
