namespace LapsePipeline.TestSupport;

internal static class Near
{
    public static void Absolute(double expected, double? actual, double tolerance) =>
        Assert.True(double.IsFinite(expected) && Math.Abs(expected - (actual ?? double.NaN)) <= tolerance, $"Expected {expected} ± {tolerance}, got {actual?.ToString() ?? "null"}");

    public static void Relative(double expected, double? actual, double tolerance = 1e-4) => Absolute(expected, actual, tolerance * Math.Abs(expected));

    /// <summary>To the digits shown, give or take one in the last.</summary>
    public static void Printed(string expected, double? actual)
    {
        var parts = expected.Split('e');
        var decimals = parts[0].Contains('.') ? parts[0].Length - parts[0].IndexOf('.') - 1 : 0;
        Absolute(double.Parse(expected), actual, 1.5 * Math.Pow(10, (parts.Length > 1 ? int.Parse(parts[1]) : 0) - decimals));
    }
}
