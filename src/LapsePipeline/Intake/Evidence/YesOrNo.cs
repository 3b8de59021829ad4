using LapsePipeline.Intake.Numbers;

namespace LapsePipeline.Intake.Evidence;

/// <summary>The two values of a flag.</summary>
internal static class YesOrNo
{
    private static readonly string[] Yes = "1 true yes y t oui ja j si sí sim".Split(' ');
    private static readonly string[] No = "0 false no n f non nein nee não".Split(' ');

    public static bool IsYes(string value) => Yes.Contains(Key(value));

    public static bool IsNo(string value) => No.Contains(Key(value));

    public static bool Fills(SampledColumn column) =>
        column.Values.All(rows => IsYes(rows.Key) || IsNo(rows.Key) || !column.Has(rows.First()));

    private static string Key(string value) =>
        StatusText.Key(NumberReader.WithoutZeroFraction(value).ToString());
}
