namespace LapsePipeline.Settings;

/// <summary>How the book in force is run off on the basis.</summary>
internal sealed record ProjectionSettings
{
    public int Years { get; set; } = 30;

    /// <summary>Yearly, such as 0.03.</summary>
    public double DiscountRate { get; set; }

    /// <summary>The yearly chance of death or another exit. Null takes the book's own.</summary>
    public double? OtherExitRate { get; set; }
}

/// <summary>A stress of the user's own.</summary>
internal sealed record ScenarioSettings
{
    public const string Base = "base";
    public const string LapseUp = "lapse_up";
    public const string LapseDown = "lapse_down";
    public const string MassLapseName = "mass_lapse";

    public string Name { get; set; } = "";

    /// <summary>Of every yearly lapse rate.</summary>
    public double? Multiplier { get; set; }

    /// <summary>The share of the policies that lapses at once.</summary>
    public double? MassLapse { get; set; }

    /// <summary>By name, how far each outside series moves just after the cut-off, and stays.</summary>
    public Dictionary<string, double>? Series { get; set; }
}
