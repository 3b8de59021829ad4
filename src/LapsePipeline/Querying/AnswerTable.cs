using LapsePipeline.Reporting.Views;
using LapsePipeline.Survival;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Querying;

/// <summary>An answer as people read it, in the terminal and in the explorer.</summary>
internal static class AnswerTable
{
    public static Table Of(Answer answer, int mostRows)
    {
        var rows = answer.Rows.Take(mostRows).ToList();
        var hasReference = rows.Exists(row =>
            row.Figures is RateFigures { ExpectedReference: not null }
        );
        string[] figures = rows is [{ Figures: SurvivalFigures }, ..]
            ? ["Month", "Exposed", "Lapses", "Survival (95%)"]
            :
            [
                "Exposure",
                "Lapses",
                "Lapse rate (95%)",
                "Credibility",
                "A/E on the average",
                .. hasReference ? ["A/E on the table"] : Array.Empty<string>(),
            ];

        string[] Cells(AnswerRow row) =>
            [
                .. row.Labels.Select(label => $"{label}"),
                .. FiguresOf(row.Figures).Take(figures.Length),
            ];

        return new Table
        {
            Headings = [.. answer.By, .. figures],
            Rows = rows.ConvertAll(Cells),
            TextColumns = answer.By.Count,
        };
    }

    private static string[] FiguresOf(object figures) =>
        figures switch
        {
            SurvivalFigures month =>
            [
                $"{month.Month}",
                Number(month.Exposed, "N0"),
                Number(month.Lapses, "N0"),
                Share(month.Survival),
            ],
            RateFigures rates =>
            [
                Number(rates.Exposure, "N1"),
                Number(rates.Lapses, "N0"),
                Share(rates.LapseRate),
                Number(rates.Credibility, "0%"),
                Number(rates.AeAverage?.Value, "0%"),
                Number(rates.AeReference?.Value, "0%"),
            ],
            _ => [],
        };

    // Limits that are far apart are still worth showing beside a raw rate.
    private static string Share(Estimate? share) =>
        share is { Lower: { } lower, Upper: { } upper }
            ? $"{share.Value:0.00%} ({lower:0.00%} to {upper:0.00%})"
            : Number(share?.Value, "0.00%");
}
