using System.Text.RegularExpressions;

namespace LapsePipeline.Intake.Evidence;

/// <summary>
/// Stems that make a part more likely for a column. A hint only chooses among the columns whose
/// values already allow that part. A stem of three letters or fewer must be a whole word,
/// and so must one that ends in a full stop.
/// </summary>
internal sealed partial class HeaderHint(string stems)
{
    private const string LapseStems =
        "lapse surrender cancel churn withdraw storn kuend kundig resil rachat anula rescate opzeg";

    private const string InceptionStems =
        "incept issue start begin commenc entry effect hire join enrol signed signup opened "
        + "debut effet souscri adhesion inicio alta emision eintritt abschluss ingang inizio";

    private const string ExitStems =
        $"{LapseStems} termin exit left leav end ended ceas cessa closed separat attrit quit "
        + "austritt ende einde baja fin sortie";

    private const int ShortestPrefix = 4;

    // So long a stem is no accident within a word, as in "Vertragsbeginn".
    private const int ShortestInfix = 5;

    private const string Accented = "àáâãäçèéêëìíîïñòóôõöùúûü";
    private const string Unaccented = "aaaaaceeeeiiiinooooouuuu";

    private readonly string[] _stems = stems.Split(' ');

    public static HeaderHint Inception { get; } = new(InceptionStems);

    public static HeaderHint Exit { get; } = new($"{ExitStems} term");

    /// <summary>An exit that is the holder's own choice.</summary>
    public static HeaderHint Lapse { get; } = new(LapseStems);

    public static HeaderHint OtherExit { get; } =
        new("death died deceas matur sterbe tod todes deces fallec muerte overlijd morte obito");

    public static HeaderHint Reinstatement { get; } =
        new("reinstat reviv reactiv rehabil wiederin");

    /// <summary>Something that happens while a policy goes on.</summary>
    public static HeaderHint Event { get; } =
        new("renew renov visit next claim paid payment updat review modif login");

    public static HeaderHint Birth { get; } =
        new("birth dob born geburt naiss nacim nasc geboorte");

    public static HeaderHint Date { get; } =
        new($"date dt datum fecha data {InceptionStems} {ExitStems}");

    public static HeaderHint Id { get; } = new("id no nr num number nummer numero ref key");

    public static HeaderHint Status { get; } =
        new("status state statut estado stato reason cause motif grund motivo");

    /// <summary>A flag that is true for those who left.</summary>
    public static HeaderHint HasLeft { get; } = new($"{ExitStems} termd event inactive");

    public static HeaderHint HasStayed { get; } = new("active. isactive inforce censor retain");

    /// <summary>Beside a unit, as in "months in force", it makes a duration.</summary>
    public static HeaderHint InForce { get; } = new("inforce");

    public static HeaderHint Duration { get; } =
        new("duration tenure lifetime time. futime duree dauer duracion anciennet antiguedad");

    public static HeaderHint Days { get; } = new("day days jour tag tage dia dias dagen");

    public static HeaderHint Quarters { get; } = new("quarters trimestres quartale");

    public static HeaderHint Weeks { get; } = new("week semaine woche semana");

    public static HeaderHint Months { get; } =
        new("months month mth mths mois monate mes meses maand");

    public static HeaderHint Monthly { get; } = new("monthly mensual mensuel monatlich maandelijk");

    public static HeaderHint Years { get; } = new("years year yr yrs annee ans jahre anos jaar");

    public static HeaderHint Age { get; } = new("age alter edad leeftijd eta idade eintrittsalter");

    /// <summary>What happens during a period, and so is known only when it ends.</summary>
    public static HeaderHint Experience { get; } =
        new(
            "claim loss complain arrear missed late. paid earned incurred call contact "
                + "sinistre siniestr schaden schade"
        );

    /// <summary>A reason for which a policy ends, and its holder stays.</summary>
    public static HeaderHint Continuation { get; } =
        new(
            "upgrad downgrad convert conversion replac migrat transfer merged "
                + "rewrit reissu duplicat"
        );

    /// <summary>What no draft proposes to price by.</summary>
    public static HeaderHint Protected { get; } =
        new("race. racial ethni religio faith caste. raza rasse konfession etnia");

    /// <summary>Of the person, who may have had other policies before.</summary>
    public static HeaderHint Holder { get; } = new("customer client kunde relationship");

    public static HeaderHint Arrival { get; } = new("migrat acquir takeover takeon onboard");

    public bool IsIn(string name)
    {
        var words = Word().Matches(name).Select(word => Plain(word.Value)).ToList();
        return _stems.Any(stem => IsAmong(words, stem));
    }

    /// <summary>Those of some columns that have the hint, or all of them if none has.</summary>
    public List<SampledColumn> Prefer(List<SampledColumn> columns) =>
        columns.FindAll(column => column.Suggests(this)) is { Count: > 0 } hinted
            ? hinted
            : columns;

    /// <summary>Those that lack it, or all of them if all have it.</summary>
    public List<SampledColumn> Avoid(List<SampledColumn> columns) =>
        columns.FindAll(column => !column.Suggests(this)) is { Count: > 0 } others
            ? others
            : columns;

    private static bool IsAmong(List<string> words, string stem)
    {
        if (stem.Length < ShortestPrefix || stem.EndsWith('.'))
            return words.Contains(stem.TrimEnd('.'));
        if (stem.Length < ShortestInfix)
            return words.Exists(word => word.StartsWith(stem, StringComparison.Ordinal));

        return string.Concat(words).Contains(stem, StringComparison.Ordinal);
    }

    private static string Plain(string word) =>
        string.Concat(word.ToLowerInvariant().Select(WithoutAccent));

    private static char WithoutAccent(char letter) =>
        Accented.Contains(letter) ? Unaccented[Accented.IndexOf(letter)] : letter;

    // "PolStatusID" has the words Pol, Status and ID.
    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+")]
    private static partial Regex Word();
}
