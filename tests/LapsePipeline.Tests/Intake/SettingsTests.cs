using System.Text.Json;
using System.Text.Json.Nodes;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Drafting;
using LapsePipeline.Settings;

namespace LapsePipeline.Tests.Intake;

public class SettingsTests
{
    private static string SchemaPath => Repository.File("config/lapse.schema.json");

    [Theory]
    [InlineData("""{ "Studdy": {} }""", "Studdy is not a setting")]
    [InlineData(
        """{ "Study": { "Factors": [{ "Name": "age", "Band": [1] }] } }""",
        "Study.Factors[0].Band is not a setting"
    )]
    [InlineData("""{ "Study": { "CutOff": "01/02/2020" } }""", "Study.CutOff is '01/02/2020'")]
    [InlineData(
        """{ "Study": { "DurationRule": 7 } }""",
        "Study.DurationRule is '7', and must be one of"
    )]
    [InlineData("""{ "Study": { "Boundaries": [12, "x"] } }""", "Study.Boundaries[1]")]
    [InlineData("""{ "Study": { "Boundaries": [12, 6] } }""", "Study.Boundaries must be")]
    [InlineData("""{ "Study": { "Boundaries": [] } }""", "Study.Boundaries must be")]
    [InlineData("""{ "Study": { "SegmentBy": "product" } }""", "Study.SegmentBy must be a list")]
    [InlineData(
        """{ "Study": { "Distributions": ["gamma"] } }""",
        "Study.Distributions has 'gamma'"
    )]
    [InlineData("""{ "Study": { "Percentiles": [100] } }""", "Study.Percentiles")]
    [InlineData(
        """{ "Study": { "Models": [{ "Terms": ["sex"] }] } }""",
        "Study.Models[0].Terms uses 'sex'"
    )]
    [InlineData("""{ "Study": { "Models": [{ "Terms": ["trend(age)"] }] } }""", "needs \"Values\"")]
    [InlineData(
        """{ "Study": { "Models": [{ "Terms": ["age:score"] }] } }""",
        "not that term by itself"
    )]
    [InlineData("""{ "Study": { "Graduations": ["brass"] } }""", "needs Study.ReferenceTable")]
    [InlineData(
        """{ "Study": { "Estimator": "Constrained", "ObservationStart": "2020-01-01" } }""",
        "Newton"
    )]
    [InlineData(
        """{ "Input": { "Statuses": { "Lapsed": ["x"], "InForce": ["X"] } } }""",
        "in two lists"
    )]
    [InlineData("""{ "Worker": { "Schedule": "0 2 30 2 *" } }""", "can never fire")]
    [InlineData("""{ "Worker": { "TimeZone": "Mars/Olympus" } }""", "Worker.TimeZone")]
    [InlineData(
        """{ "Source": { "Kind": "ClickHouse", "Host": "me:secret@warehouse", "Table": "t" } }""",
        "Source.Host must be"
    )]
    [InlineData(
        "{\n  \"Study\": { \"CutOff\" \"2020-01-01\" }\n}",
        "line 2: this is not valid JSON"
    )]
    public void A_bad_setting_stops_the_command_and_names_the_key(string json, string problem)
    {
        using var workspace = new Workspace(json);
        Refusal.Of(() => workspace.Settings(), ExitCode.Usage, "lapse.json", problem);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_list_replaces_the_default_and_paths_follow_the_settings_file()
    {
        using var workspace = Workspace.Demo(
            """ "Months": [7], "Distributions": ["LogNormal"], /* a comment */ """
        );
        workspace.Run();

        var indexed = workspace.One<(string, int)>(
            "SELECT DISTINCT distribution, month FROM latest_indices"
        );
        Assert.Equal(("lognormal", 7), indexed);
    }

    [Fact]
    public void The_schema_has_exactly_the_keys_of_the_settings_and_the_manual_names_each()
    {
        var keys = SettingsKeys(typeof(LapseSettings), "").Order().ToList();
        var schema = JsonNode.Parse(File.ReadAllText(SchemaPath));
        var manual = File.ReadAllText(Repository.File("docs/settings.md"));

        Assert.Equal(keys, SchemaKeys(schema, "").Order());
        Assert.All(keys, key => Assert.Contains($"{key.Split('.')[^1]}`", manual));
    }

    [Fact]
    public void The_example_settings_satisfy_the_schema_and_the_program()
    {
        var schema = global::Json.Schema.JsonSchema.FromFile(SchemaPath);
        var withComments = new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip };
        foreach (var path in Directory.GetFiles(Repository.File("config"), "*.example.json"))
        {
            var example = File.ReadAllText(path);
            var parsed = JsonNode.Parse(example, documentOptions: withComments);
            Assert.True(schema.Evaluate(parsed).IsValid);

            using var workspace = new Workspace(example);
            Assert.NotNull(workspace.Settings().Study.Factors);
        }

        var misspelt = JsonNode.Parse("""{ "Study": { "Cutof": 1 } }""");
        Assert.False(schema.Evaluate(misspelt).IsValid);
    }

    [Theory]
    [InlineData("eu_savings.csv", 21_921, 7_846, "The dates have no day")]
    [InlineData("annuity_census.csv", 20_000, 2_972, "New business ends on 2019-12-31")]
    public void A_draft_runs_the_public_books_unedited(
        string file,
        int policies,
        int lapses,
        string note
    )
    {
        using var workspace = new Workspace();
        var path = Repository.Shared($"data/{file}");

        var draft = Draft(workspace, path);
        Assert.Empty(draft.ToDo);
        Assert.Contains(draft.Notes, text => text.Contains(note, StringComparison.Ordinal));
        Assert.DoesNotContain("ObservationStart", draft.Text);

        workspace.Load(path);
        workspace.Run();
        var book = workspace.Book();
        Assert.Equal(policies, workspace.Rows<PolicyCountRow>().Sum(row => row.Policies));
        Assert.Equal(lapses, book.Count(line => line.Contains("Lapsed", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_draft_notes_anniversaries_and_missing_early_exits_and_records_the_date_format()
    {
        var observedFrom = new DateOnly(2022, 1, 1);
        var rows = RandomBook
            .Policies(new Random(5), 3000)
            .Select(WithEveryThirdExitAfterAYear)
            .Where(policy => policy.Exit is null || policy.Exit >= observedFrom)
            .Select(DayFirstRow);
        using var workspace = new Workspace();
        var path = workspace.Write("book.csv", Workspace.Header + string.Concat(rows));

        var draft = Draft(workspace, path);

        var settings = workspace.Settings();
        var score = settings.Study.Factors.Single(factor => factor.Name == "score");
        Assert.Contains("// \"DurationRule\": \"AnniversaryEndsMonth\"", draft.Text);
        Assert.Equal(observedFrom, settings.Study.ObservationStart);
        Assert.Equal("dd/MM/yyyy", settings.Input.DateFormat);
        Assert.Equal(3, score.Bands.Length);
    }

    [Theory]
    [InlineData(
        "id,issue_date,lapse_date,status\nA,2020-01-01,,1\nB,2020-01-01,2021-01-01,Lapsed\n"
            + "C,2020-01-01,2021-01-01,3\n",
        "What does \"3\" in 'status' mean"
    )]
    [InlineData("id,issue_date,lapse_date\nA,01/02/2020,\n", "Input.DateFormat")]
    [InlineData("Vertrag,Beginn,Tarif\nA,2020-01-01,X\n", "no time of exit")]
    [Trait("Category", "Slow")]
    public void What_a_draft_cannot_know_becomes_something_to_do_and_the_load_is_refused_until_then(
        string text,
        string task
    )
    {
        using var workspace = new Workspace();
        var path = workspace.Write("book.csv", text);

        var draft = Draft(workspace, path);

        Assert.Contains(task, Assert.Single(draft.ToDo));
        Refusal.Of(() => workspace.Load(path), ExitCode.InputRefused);
    }

    [Fact]
    public void A_new_draft_keeps_the_other_sections_and_allows_for_statuses_not_yet_seen()
    {
        const string Header = "id,issue_date,exit_date,status,age,age_at_entry\n";
        using var workspace = new Workspace(
            """{ "DataDirectory": "data", /* ours */ "Worker": { "KeepRuns": 3, } }"""
        );
        var path = workspace.Write("book.csv", Header + "A,2020-01-01,2021-01-01,Death,60,25\n");

        Draft(workspace, path);
        Assert.Equal(3, workspace.Settings().Worker.KeepRuns);

        workspace.LoadText(Header + "B,2020-01-01,2021-01-01,Matured,60,25\n");
        Assert.Equal(["B 2020-01-01 OtherExit 2021-01-01 25"], workspace.Book());
    }

    /// <summary>Drafts settings from the file, and makes them the workspace's own.</summary>
    private static SettingsDraft Draft(Workspace workspace, string file)
    {
        var otherSections = new SettingsFile(workspace["lapse.json"]).OtherSections();
        var today = new DateOnly(2026, 1, 15);
        var settings = workspace.Settings();
        var answers = new Answers(settings.Input);
        var draft = new SettingsDraft(file, settings, answers, otherSections, today, default);
        workspace.Configure(draft.Text);
        return draft;
    }

    private static PlainPolicy WithEveryThirdExitAfterAYear(PlainPolicy policy, int index)
    {
        if (index % 3 != 0 || policy.Exit is null)
            return policy;
        return policy with { Exit = policy.Inception.AddYears(1) };
    }

    // The amount serves as a numeric score.
    private static string DayFirstRow(PlainPolicy policy) =>
        $"{policy.Id},{policy.Inception:dd/MM/yyyy},{policy.Exit:dd/MM/yyyy},"
        + $"{policy.Age},{policy.Amount}\n";

    /// <summary>The keys that take values, like "Study.Factors.Name".</summary>
    private static List<string> SettingsKeys(Type type, string prefix)
    {
        var keys = new List<string>();
        foreach (var property in type.GetProperties())
        {
            var inner = property.PropertyType.GetElementType() ?? property.PropertyType;
            if (inner.IsClass && inner != typeof(string) && !inner.IsGenericType)
                keys.AddRange(SettingsKeys(inner, $"{prefix}{property.Name}."));
            else
                keys.Add(prefix + property.Name);
        }

        return keys;
    }

    private static IEnumerable<string> SchemaKeys(JsonNode node, string prefix)
    {
        var item = node["items"] ?? node;
        if (item["properties"] is not JsonObject properties)
            return [prefix.TrimEnd('.')];

        return properties
            .Where(property => property.Key != "$schema")
            .SelectMany(property => SchemaKeys(property.Value, $"{prefix}{property.Key}."));
    }
}
