using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace LapsePipeline.Survival;

/// <summary>
/// A survival model as constraints on multinomial probabilities: the linked cumulative probabilities must lie in the
/// column space of the design. The parameters are then their regression on the design (Louw, 3.3 and 4.7).
/// </summary>
internal sealed class ConstrainedSurvivalFit(Link link, ParametricLayout layout)
{
    /// <summary>The cost is cubic in the cells.</summary>
    public const int MaxCells = 400;

    private const string Alternative = "Use the Newton estimator, which reaches the same maximum.";
    private Sample[]? _samples;

    private Sample[] Samples => _samples ??= [.. layout.Groups.SelectMany(SamplesOf)];

    public string? Obstacle(SurvivalData data)
    {
        var tables = layout.Groups.SelectMany(weights => weights.Group.Tables).ToArray();
        if (!data.HasOnlyLifeTables) return $"The constrained estimator takes life tables only. {Alternative}";
        if (tables.Any(table => table.Any(row => row.OtherExits > 0))) return $"The constrained estimator cannot allow for other exits. {Alternative}";
        if (tables.Any(HasLateEntry)) return $"The constrained estimator cannot allow for late entry. {Alternative}";

        var cells = Samples.Sum(sample => sample.Counts.Length);
        return cells > MaxCells ? $"The table has {cells} cells and the constrained estimator's limit is {MaxCells}. {Alternative}" : null;
    }

    /// <param name="likelihood">Only evaluated at the result, to report it and to confirm that it is a maximum.</param>
    public Maximum? Solve(Objective likelihood)
    {
        var rows = Samples.SelectMany(sample => sample.Times.Select(time => (sample.Weights, LogTime: Math.Log(time)))).ToArray();
        if (rows.Length < layout.Count) return null;
        var design = Matrix<double>.Build.Dense(rows.Length, layout.Count, (i, j) => rows[i].Weights.Location[j] + rows[i].Weights.Shape[j] * rows[i].LogTime);
        var offset = Vector<double>.Build.Dense(rows.Length, i => layout.FixedShape * rows[i].LogTime);
        if (Vectors.Independent(design.ToColumnArrays()).Contains(false)) return null;

        // The rows of the complement span the same constraints as I − X(X′X)⁻¹X′, without the redundant ones.
        var decomposition = design.QR(QRMethod.Full);
        var complement = rows.Length > layout.Count ? decomposition.Q.SubMatrix(0, rows.Length, layout.Count, rows.Length - layout.Count).Transpose() : null;
        var estimate = new DoubleIteration(
            Array.ConvertAll(Samples, sample => sample.Counts),
            pi => complement is null ? [] : (complement * (Linked(pi) - offset)).ToArray(),
            pi => TimesLinkJacobian(complement ?? design.Transpose(), pi)).Run();
        if (!estimate.Converged) return null;

        var probabilities = estimate.Probabilities.ToArray();
        var regression = decomposition.Solve(Matrix<double>.Build.DenseIdentity(rows.Length));
        var sensitivity = TimesLinkJacobian(regression, probabilities);
        var covariance = (sensitivity * Matrix<double>.Build.DenseOfArray(estimate.Covariance())).TransposeAndMultiply(sensitivity).ToColumnMajorArray();
        var result = Evaluation.Of(likelihood, (regression * (Linked(probabilities) - offset)).ToArray());

        // Raised zeros give even an unbounded likelihood a maximum. The real one must be level there too.
        var step = result.IsFinite ? SymmetricSystem.Factorise(result.Information, layout.Count)?.Solve(result.Gradient) : null;
        return step is not null && step.All(value => Math.Abs(value) < 0.02) ? new Maximum(result.Parameters, result.Value, covariance, estimate.Iterations) : null;
    }

    private Vector<double> Linked(double[] pi)
    {
        var linked = new List<double>();
        var cell = 0;
        foreach (var sample in Samples)
        {
            var lapsed = 0.0;
            foreach (var _ in sample.Times) linked.Add((lapsed += pi[cell++]) is > 0 and < 1 ? link.Predictor(Accurate.Log1P(-lapsed)) : double.NaN);
            cell++;
        }

        return Vector<double>.Build.DenseOfEnumerable(linked);
    }

    // left · ∂link(cumulative π)/∂π. A cell feeds every later boundary of its sample, hence the running sum.
    private Matrix<double> TimesLinkJacobian(Matrix<double> left, double[] pi)
    {
        var slopes = Linked(pi).Select(link.At).Select(point => Math.Exp(-point.LogSurvival) / point.Rate).ToArray();
        var product = Matrix<double>.Build.Dense(left.RowCount, pi.Length);
        var (boundary, cell) = (0, 0);
        foreach (var sample in Samples)
        {
            for (var j = sample.Times.Length - 1; j >= 0; j--)
                for (var row = 0; row < left.RowCount; row++)
                    product.At(row, cell + j, product.At(row, cell + j + 1) + left.At(row, boundary + j) * slopes[boundary + j]);
            (boundary, cell) = (boundary + sample.Times.Length, cell + sample.Counts.Length);
        }

        return product;
    }

    private static bool HasLateEntry(LifeTableRow[] table) =>
        table[0].From > 0 || table.Zip(table.Skip(1)).Any(pair => pair.Second.From != pair.First.To || pair.Second.AtRisk > pair.First.InForce * (1 + 1e-9));

    // A multinomial has one last boundary. Policies censored earlier take their share of the earlier lapses into a
    // sample of their own, and samples with the same boundaries are added up. Neither changes the likelihood.
    private static IEnumerable<Sample> SamplesOf(GroupWeights weights)
    {
        var samples = new List<Sample>();
        foreach (var table in weights.Group.Tables)
        {
            var shares = new double[table.Length];
            for (var last = 0; last < table.Length; last++)
            {
                shares[last] = 1;
                var isLast = last == table.Length - 1;
                var leaving = isLast ? 1 : 1 - table[last + 1].AtRisk / table[last].InForce;
                if (leaving < 1e-9) continue;

                var times = table.Take(last + 1).Select(row => row.To).ToArray();
                var sample = samples.Find(known => known.Times.AsSpan().SequenceEqual(times));
                if (sample is null) samples.Add(sample = new Sample(weights, times, new double[times.Length + 1]));
                for (var j = 0; j <= last; j++)
                {
                    sample.Counts[j] += leaving * shares[j] * table[j].Lapses;
                    shares[j] *= 1 - leaving;
                }

                sample.Counts[^1] += leaving * Math.Max(0, table[last].InForce);
            }
        }

        return samples.OrderBy(sample => sample.Times.Length);
    }

    private sealed record Sample(GroupWeights Weights, double[] Times, double[] Counts);
}
