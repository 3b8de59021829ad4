namespace LapsePipeline.Intake.Formats;

/// <summary>A typed cell as the text that its clean CSV twin would hold.</summary>
internal static class CellText
{
    public static string Of(object? value) => value switch
    {
        null => "",
        string text => text.Trim(),
        ReadOnlyMemory<char> text => text.Span.Trim().ToString(),
        byte[] bytes => System.Text.Encoding.UTF8.GetString(bytes).Trim(),
        ReadOnlyMemory<byte> bytes => System.Text.Encoding.UTF8.GetString(bytes.Span).Trim(),
        bool flag => flag ? "TRUE" : "FALSE",
        DateTime time => time.ToString("yyyy-MM-dd"),
        DateTimeOffset time => time.ToString("yyyy-MM-dd"),
        DateOnly date => date.Iso(),
        double number => double.IsNaN(number) ? "" : Math.Abs(number) is >= 1e-9 and < 1e15 ? ((decimal)number).ToString("0.############################") : number.ToString("R"),
        float number => Of(double.Parse(number.ToString("R"))),
        decimal number => number.ToString("0.############################"),
        _ => value.ToString() ?? "",
    };

    public static bool IsTyped(object? value) => value is not (null or string or byte[] or ReadOnlyMemory<char> or ReadOnlyMemory<byte>);
}
