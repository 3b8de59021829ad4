namespace LapsePipeline.Survival;

/// <summary>Products on plain arrays. Design rows are mostly zeros, which these skip.</summary>
internal static class Vectors
{
    /// <summary>A vector that keeps less of its squared length than this is nothing new.</summary>
    private const double SmallestNewShare = 1e-14;

    public static double Dot(double[] left, double[] right)
    {
        var sum = 0.0;
        for (var i = 0; i < left.Length; i++)
            sum += left[i] * right[i];
        return sum;
    }

    public static double[] Unit(int length, int index)
    {
        var unit = new double[length];
        unit[index] = 1;
        return unit;
    }

    /// <summary>The vector followed by zeros, up to <paramref name="length"/>.</summary>
    public static double[] Padded(double[] vector, int length)
    {
        var padded = new double[length];
        vector.CopyTo(padded, 0);
        return padded;
    }

    public static void AddScaled(double[] target, double weight, double[] vector)
    {
        for (var i = 0; i < vector.Length; i++)
            target[i] += weight * vector[i];
    }

    /// <summary>Adds weight · left · right′ to a square matrix.</summary>
    public static void AddOuter(double[] matrix, double weight, double[] left, double[] right)
    {
        for (var i = 0; i < left.Length; i++)
        {
            if (left[i] == 0)
                continue;

            Spans.AddScaled(matrix.AsSpan(i * right.Length), weight * left[i], right);
        }
    }

    /// <summary>left′ · matrix · right.</summary>
    public static double Form(double[] left, double[] matrix, double[] right)
    {
        var sum = 0.0;
        for (var i = 0; i < left.Length; i++)
        {
            if (left[i] == 0)
                continue;

            sum += left[i] * Spans.Dot(right, matrix.AsSpan(i * right.Length));
        }

        return sum;
    }

    /// <summary>The chosen rows and columns of a square matrix.</summary>
    public static double[] Submatrix(double[] matrix, int order, IReadOnlyList<int> indices)
    {
        var part = new double[indices.Count * indices.Count];
        for (var i = 0; i < indices.Count; i++)
        {
            for (var j = 0; j < indices.Count; j++)
                part[i * indices.Count + j] = matrix[indices[i] * order + indices[j]];
        }

        return part;
    }

    /// <summary>Whether each vector adds a direction to those before it (Gram–Schmidt).</summary>
    public static bool[] Independent(IReadOnlyList<double[]> vectors)
    {
        var basis = new List<double[]>();
        var isIndependent = new bool[vectors.Count];
        for (var i = 0; i < vectors.Count; i++)
        {
            // The second pass removes what rounding left behind in the first.
            double[] rest = [.. vectors[i]];
            RemoveDirections(rest, basis);
            RemoveDirections(rest, basis);

            var squaredLength = Dot(rest, rest);
            isIndependent[i] = squaredLength > SmallestNewShare * Dot(vectors[i], vectors[i]);
            if (isIndependent[i])
                basis.Add(Array.ConvertAll(rest, value => value / Math.Sqrt(squaredLength)));
        }

        return isIndependent;
    }

    private static void RemoveDirections(double[] vector, List<double[]> basis)
    {
        foreach (var direction in basis)
            AddScaled(vector, -Dot(vector, direction), direction);
    }
}
