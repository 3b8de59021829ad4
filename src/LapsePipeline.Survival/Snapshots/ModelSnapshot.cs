namespace LapsePipeline.Survival;

/// <summary>
/// All that the curves of a fitted model need. It can be stored as bytes, and then gives the same
/// figures without the data and without fitting again.
/// </summary>
public sealed class ModelSnapshot
{
    // Raise it when the bytes or the layout of any model's parameters change, and go on reading
    // the earlier ones.
    private const byte Version = 1;

    private const string OnlyLevel =
        "This is the only level with an estimate, so it has no index or risk score.";

    private readonly string _distribution;
    private readonly CurveFamily _curves;

    internal ModelSnapshot(string distribution, CurveFamily curves)
    {
        _distribution = distribution;
        _curves = curves;
    }

    /// <inheritdoc cref="SurvivalModel.Baseline"/>
    public SurvivalCurve Baseline => _curves.Curve(profile: null);

    /// <summary>Reads the bytes of this version of the engine, or of any earlier one.</summary>
    /// <param name="whole">
    /// For a model that was fitted by <see cref="LifetimeDistribution.FlexibleAround"/>, the
    /// snapshot of the one that lent its shape. Other models ignore it.
    /// </param>
    /// <exception cref="InvalidDataException">The bytes are damaged, or too new.</exception>
    public static ModelSnapshot FromBytes(byte[] bytes, ModelSnapshot? whole = null)
    {
        ArgumentNullException.ThrowIfNull(bytes);
        if (bytes is not [Version, _, ..])
            throw new InvalidDataException("This is no snapshot, or is one of a later version.");

        return SnapshotReader.Unpack(bytes, reader => Read(reader, whole));
    }

    /// <inheritdoc cref="SurvivalModel.Curve(string[])"/>
    public SurvivalCurve Curve(params string[] levels) => CurveAt(values: [], levels);

    /// <inheritdoc cref="SurvivalModel.CurveAt"/>
    public SurvivalCurve CurveAt(IReadOnlyList<double> values, params string[] levels)
    {
        var design = _curves.Design;
        var profile = Profile.Of(design.Factors, levels, design.Covariates, values);
        if (design.ReasonLeftOut(profile.Levels) is { } reason)
            return SurvivalCurve.Unknown(reason);

        var curve = _curves.Curve(profile);
        return design.HasNoContrast ? curve.WithoutBaseline(OnlyLevel) : curve;
    }

    /// <summary>A borrowed shape is not among them: store the snapshot that lent it too.</summary>
    public byte[] ToBytes() => SnapshotWriter.Pack(Version, Write);

    private static ModelSnapshot Read(SnapshotReader reader, ModelSnapshot? whole)
    {
        var name = reader.Text();
        var design = DesignSnapshot.Read(reader);
        var curves = ReaderOf(name).ReadCurves(reader, design, whole?._curves);
        return new ModelSnapshot(name, curves);
    }

    // A known baseline's steps are in its snapshot, like those of any other stepped baseline.
    private static LifetimeDistribution ReaderOf(string name)
    {
        if (name == LifetimeDistribution.KnownBaselineName)
            return LifetimeDistribution.GroupedHazards;

        var known = LifetimeDistribution.All.Append(LifetimeDistribution.FixedTimeLogit);
        return known.FirstOrDefault(distribution => distribution.Name == name)
            ?? throw new InvalidDataException($"This version has no distribution '{name}'.");
    }

    private void Write(SnapshotWriter writer)
    {
        writer.Text(_distribution);
        DesignSnapshot.Write(writer, _curves.Design, _curves.NeedsCells);
        _curves.Write(writer);
    }
}
