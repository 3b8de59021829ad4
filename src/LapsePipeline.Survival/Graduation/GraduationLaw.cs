namespace LapsePipeline.Survival;

/// <summary>A way to smooth raw rates (Planchet and Durand, section 5; Singh, Dalpatadu and Ananda).</summary>
internal abstract class GraduationLaw(string name)
{
    public const string Brass = "brass";

    public static IReadOnlyList<GraduationLaw> All { get; } =
    [
        new HazardLaw("gompertz", hasConstant: false, isLogistic: false),
        new HazardLaw("makeham", hasConstant: true, isLogistic: false),
        new HazardLaw("thatcher", hasConstant: true, isLogistic: true),
        new LogitLaw("logit", hasPivot: false),
        new LogitLaw("logit_pivot", hasPivot: true),
        new BrassLaw(),
        new ShiftedWeibullLaw(),
        new MakehamLeastSquaresLaw(),
    ];

    public string Name { get; } = name;

    public static GraduationLaw? Named(string name) => All.FirstOrDefault(law => law.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <param name="rates">Ascending, each with some exposure.</param>
    public abstract Graduation Fit(IReadOnlyList<RawRate> rates, GraduationOptions options);
}
