namespace LapsePipeline.Survival;

/// <summary>
/// Lifetimes by risk group. Life tables and single lifetimes may be mixed. Any unit of time will
/// do.
/// </summary>
public sealed class SurvivalData
{
    /// <summary>Counts that are not whole may miss by this share of those at risk.</summary>
    private const double Rounding = 1e-9;

    private readonly SortedDictionary<Profile, RiskGroup> _groups = new(Profile.Order);
    private PooledGroup[]? _pooled;

    public SurvivalData(params Factor[] factors)
    {
        ArgumentNullException.ThrowIfNull(factors);
        if (factors.DistinctBy(factor => factor.Name).Count() < factors.Length)
            throw new ArgumentException("Two factors have the same name.", nameof(factors));

        Factors = [.. factors];
    }

    public IReadOnlyList<Factor> Factors { get; }

    /// <summary>
    /// The names of numbers, such as an exact age, that each single lifetime has a value of. A term
    /// that names one is a straight line in it.
    /// </summary>
    public IReadOnlyList<string> Covariates
    {
        get;
        init
        {
            ArgumentNullException.ThrowIfNull(value);
            var names = Factors.Select(factor => factor.Name).Concat(value).ToList();
            if (names.Distinct().Count() < names.Count)
                throw new ArgumentException("Two covariates or factors have the same name.");

            field = [.. value];
        }
    } = [];

    internal bool HasOnlyLifeTables { get; private set; } = true;

    /// <summary>The groups that have policies. They are pooled once for all fits.</summary>
    internal PooledGroup[] Groups => _pooled ??= Pool();

    /// <summary>Adds one independent sample, such as one entry month of one risk group.</summary>
    /// <param name="rows">In order of time, without overlaps.</param>
    /// <param name="levels">One for each factor.</param>
    public void AddLifeTable(IReadOnlyList<LifeTableRow> rows, params string[] levels)
    {
        ArgumentNullException.ThrowIfNull(rows);
        AddLifeTableOf(Entrants(rows), rows, levels);
    }

    /// <summary>
    /// Adds a sample whose number of policies is known. Where some enter late as others leave, its
    /// rows alone show too few.
    /// </summary>
    public void AddLifeTableOf(
        double policies,
        IReadOnlyList<LifeTableRow> rows,
        params string[] levels
    )
    {
        ArgumentNullException.ThrowIfNull(rows);
        RequireValid(rows);
        RequirePossible(policies, rows);

        GroupToAddTo(levels, values: []).AddLifeTable(policies, rows);
    }

    /// <param name="levels">One for each factor.</param>
    public void Add(Lifetime lifetime, params string[] levels)
    {
        ArgumentNullException.ThrowIfNull(lifetime);
        if (!lifetime.IsValid)
            throw new ArgumentException(
                "A lifetime needs 0 ≤ entry ≤ from ≤ to, a positive end and a count of 0 or more.",
                nameof(lifetime)
            );

        var group = GroupToAddTo(levels, lifetime.Covariates);
        if (lifetime.Count == 0)
            return;

        HasOnlyLifeTables = false;
        group.Add(lifetime);
    }

    /// <summary>
    /// Wald's and Pearson's tests that all the life tables added share one set of interval
    /// probabilities.
    /// </summary>
    /// <param name="term">What tells the samples apart, to name the tests by.</param>
    public IReadOnlyList<HypothesisTest> TestAgreement(string term)
    {
        var samples = Groups.SelectMany(group => group.Tables).ToArray();
        return [.. JointHistogram.TestAgreement(term, samples)];
    }

    /// <summary>Those at risk in each row beyond the ones that the row before left.</summary>
    private static double Entrants(IReadOnlyList<LifeTableRow> rows)
    {
        var entrants = 0.0;
        var carried = 0.0;
        foreach (var row in rows)
        {
            entrants += Math.Max(0, row.AtRisk - carried);
            carried = row.InForce;
        }

        return entrants;
    }

    private static void RequireValid(IReadOnlyList<LifeTableRow> rows)
    {
        var end = 0.0;
        for (var i = 0; i < rows.Count; i++)
        {
            var row = rows[i];
            var ascends = row.From >= end && row.To > row.From;
            var isFinite = double.IsFinite(row.To + row.AtRisk);
            var exitsArePossible =
                row.Lapses >= 0 && row.OtherExits >= 0 && row.InForce >= -Rounding * row.AtRisk;
            var exposureIsPossible =
                row.OtherExitExposure is not { } exposure
                || (exposure >= 0 && exposure <= row.OtherExits);
            if (!ascends || !isFinite || !exitsArePossible || !exposureIsPossible)
                throw new ArgumentException(
                    $"{row} is not valid: intervals must ascend from 0 or later, "
                        + "exits must lie between 0 and AtRisk, "
                        + "and the exposure of other exits between 0 and their number.",
                    nameof(rows)
                );

            end = row.To;
        }
    }

    // A group without policies is left out of every fit, and its rows would go with it unseen.
    private static void RequirePossible(double policies, IReadOnlyList<LifeTableRow> rows)
    {
        var isEnough = policies > 0 || (policies == 0 && rows.All(row => row.AtRisk == 0));
        if (!isEnough || !double.IsFinite(policies))
            throw new ArgumentOutOfRangeException(
                nameof(policies),
                policies,
                "The number of policies is finite, and above 0 if any are at risk."
            );
    }

    private RiskGroup GroupToAddTo(string[] levels, IReadOnlyList<double> values)
    {
        var profile = Profile.Of(Factors, levels, Covariates, values);
        _pooled = null;

        if (!_groups.TryGetValue(profile, out var group))
        {
            group = new RiskGroup(profile);
            _groups.Add(profile, group);
        }

        return group;
    }

    private PooledGroup[] Pool() =>
        [.. _groups.Values.Where(group => group.Policies > 0).Select(group => group.Pool())];
}
