namespace LapsePipeline.Survival;

/// <summary>
/// The curves of a flexible fit. Its covariance has hundreds of rows, and follows from the
/// parameters, the penalties and the counts. So a snapshot holds those instead.
/// </summary>
internal sealed class FlexibleCurves : CurveFamily
{
    private readonly FlexibleLayout _layout;
    private readonly FlexibleCurves? _lender;
    private readonly FlexibleTail _tail;
    private readonly double[] _penaltyWeights;

    // For each step, the log hazard for a unit of each trait.
    private readonly double[][] _perTrait;

    private FlexibleShape? _baseline;

    /// <param name="lender">A fit to a larger book, whose shape is borrowed.</param>
    public FlexibleCurves(
        Design design,
        FlexibleLayout layout,
        PenalisedFit fit,
        FlexibleCurves? lender
    )
        : base(design)
    {
        _layout = layout;
        _lender = lender;
        _tail = new FlexibleTail(design, layout, fit.Parameters);
        _penaltyWeights = fit.Weights;
        _perTrait = Array.ConvertAll(layout.ByStep, terms =>
            Array.ConvertAll(terms, term => term.Dot(fit.Parameters))
        );
        Maximum = new Maximum(
            fit.Parameters,
            fit.LogLikelihood,
            fit.Covariance.Whole(),
            fit.Rounds
        );
    }

    public Maximum Maximum { get; }

    public TimeSteps Steps => _layout.Steps;

    public override bool NeedsCells => true;

    public static FlexibleCurves Read(SnapshotReader reader, Design design, CurveFamily? whole)
    {
        var isBorrowed = reader.Flag();
        var unevenSteps = reader.Many(reader.Integer);
        var parameters = reader.Many(reader.Number);
        var penaltyWeights = reader.Many(reader.Number);

        var lender = isBorrowed ? LenderOf(whole, checksum: reader.Number()) : null;
        var steps = lender?.Steps ?? new TimeSteps(FlexibleTable.IntervalsOf(design));
        var table = new FlexibleTable(design, steps, lender);
        var layout = new FlexibleLayout(design, steps, isBorrowed, [.. unevenSteps]);
        var fit = table.RegressionUnder(layout).Restore(parameters, penaltyWeights)
            ?? throw new InvalidDataException("The snapshot's estimates have no covariance.");
        return new FlexibleCurves(design, layout, fit, lender);
    }

    public override void Write(SnapshotWriter writer)
    {
        writer.Flag(_lender is not null);
        writer.Many(_layout.UnevenSteps, writer.Integer);
        writer.Many(Maximum.Parameters, writer.Number);
        writer.Many(_penaltyWeights, writer.Number);
        if (_lender is not null)
            writer.Number(_lender.Checksum());
    }

    public override SurvivalCurve Curve(Profile? profile)
    {
        _baseline ??= ShapeOf(profile: null);
        var own = profile is null ? _baseline : ShapeOf(profile);
        return new SurvivalCurve(own, _baseline, CurveCoordinates.All(Maximum));
    }

    /// <summary>
    /// A group's log hazard in each step as it was fitted, without β′z and without a tail. Another
    /// model is fitted around it.
    /// </summary>
    /// <param name="levels">
    /// Null for the baseline, which also stands in for a level left out.
    /// </param>
    public double[] FittedLogShape(int[]? levels)
    {
        var known = InFit(levels);
        var logShape = OwnLogShape(known);
        if (_lender is not null)
            Spans.AddScaled(logShape, 1, _lender.FittedLogShape(known));
        return logShape;
    }

    private static FlexibleCurves LenderOf(CurveFamily? whole, double checksum) =>
        whole is FlexibleCurves lender && lender.Checksum() == checksum
            ? lender
            : throw new InvalidDataException(
                "The model borrows its shape, and needs the snapshot of the very one that lent it."
            );

    private double Checksum() => Maximum.Parameters.Sum();

    private int[]? InFit(int[]? levels) =>
        levels is not null && Design.ReasonLeftOut(levels) is null ? levels : null;

    private double[] OwnLogShape(int[]? levels)
    {
        var traits = _layout.TraitsOf(levels);
        return Array.ConvertAll(_perTrait, traits.Dot);
    }

    private double[] LogShapeWithTail(int[]? levels, GroupTail tail)
    {
        var logShape = OwnLogShape(levels);
        tail.ApplyTo(logShape);
        if (_lender is null)
            return logShape;

        var ofLender = _lender.InFit(levels);
        Spans.AddScaled(
            logShape,
            1,
            _lender.LogShapeWithTail(ofLender, _lender._tail.Of(ofLender))
        );
        return logShape;
    }

    private FlexibleShape ShapeOf(Profile? profile)
    {
        var levels = profile?.Levels;
        var effects = Vectors.Padded(Design.Effects(profile), Maximum.Parameters.Length);
        var effect = Vectors.Dot(effects, Maximum.Parameters);

        var tail = _tail.Of(levels);
        var hazards = Array.ConvertAll(LogShapeWithTail(levels, tail), logShape =>
            Math.Exp(effect + logShape)
        );
        return new FlexibleShape(
            new SteppedHazard(Steps, hazards),
            _layout,
            _layout.TraitsOf(levels),
            effects,
            tail
        );
    }
}
