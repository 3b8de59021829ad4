namespace LapsePipeline.Intake.Dates;

/// <summary>The words that a date may contain, in either case.</summary>
internal static class DateWords
{
    /// <summary>The month given for a word that adds nothing, as in "Friday 1st of May".</summary>
    public const int Filler = 0;

    private const string Fillers =
        "monday tuesday wednesday thursday friday saturday sunday "
        + "mon tue wed thu fri sat sun st nd rd th of de";

    // English first; then the forms that differ in German, French, Spanish, Italian, Portuguese
    // and Dutch.
    private static readonly string[] MonthNames =
    [
        "jan january januar janv janvier ene enero gen gennaio janeiro januari jän",
        "feb february februar févr fév février fevrier febrero febbraio fev fevereiro februari",
        "mar march mär mrz märz mars marzo março mrt maart",
        "apr april avr avril abr abril aprile",
        "may mai mayo mag maggio maio mei",
        "jun june juni juin junio giu giugno junho",
        "jul july juli juil juillet julio lug luglio julho",
        "aug august août aout ago agosto augustus",
        "sep sept september septembre septiembre set settembre setembro",
        "oct october okt oktober octobre octubre ott ottobre out outubro",
        "nov november novembre noviembre novembro",
        "dec december dez dezember déc décembre decembre dic diciembre dicembre dezembro",
    ];

    private static readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> Months =
        MonthsByWord().GetAlternateLookup<ReadOnlySpan<char>>();

    /// <param name="month">From 1 to 12, or <see cref="Filler"/>.</param>
    public static bool TryFind(ReadOnlySpan<char> word, out int month) =>
        Months.TryGetValue(word, out month);

    private static Dictionary<string, int> MonthsByWord()
    {
        var months = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        foreach (var word in Fillers.Split(' '))
            months.Add(word, Filler);

        for (var month = 1; month <= MonthNames.Length; month++)
        {
            foreach (var name in MonthNames[month - 1].Split(' '))
                months.Add(name, month);
        }

        return months;
    }
}
