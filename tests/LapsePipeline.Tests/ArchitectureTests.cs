using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using LapsePipeline.Running;
using LapsePipeline.Survival;
using NetArchTest.Rules;

namespace LapsePipeline.Tests;

public class ArchitectureTests
{
    // A folder may use only those in the rows above its own, so there can be no cycle.
    private static readonly string[][] Layers =
    [
        ["Foundations"],
        ["Settings"],
        ["Store"],
        ["Intake"],
        ["Grouping"],
        ["Warehouses", "Fitting", "Drivers"],
        ["Deriving", "Drafting"],
        ["Results"],
        ["Reporting", "Publishing"],
        ["Predicting", "Monitoring"],
        ["Ranking", "Querying"],
        ["Running"],
        ["Operations", "Generation", "Exploring"],
    ];

    private static readonly Assembly Steps = typeof(Pipeline).Assembly;

    private static readonly string Source = Repository.File("src/LapsePipeline");

    public static TheoryData<string> Folders => [.. Layers.SelectMany(layer => layer)];

    [Theory]
    [MemberData(nameof(Folders))]
    public void A_folder_uses_only_the_layers_above_it(string folder)
    {
        var forbidden = Layers
            .SkipWhile(layer => !layer.Contains(folder))
            .SelectMany(layer => layer)
            .Where(other => other != folder)
            .Select(other => $"LapsePipeline.{other}")
            .ToArray();

        var types = Types.InAssembly(Steps).That().ResideInNamespace($"LapsePipeline.{folder}");
        Assert.NotEmpty(types.GetTypes());
        var offenders = types.ShouldNot().HaveDependencyOnAny(forbidden).GetResult().FailingTypes;
        Assert.Empty(offenders.Select(type => $"{type.FullName}: {type.Explanation}"));

        // A constant leaves no trace in the compiled code, so the source is read too.
        Assert.All(SourceFiles(folder), file =>
            Assert.DoesNotContain(forbidden, File.ReadAllText(file).Contains)
        );
    }

    [Fact]
    public void Every_file_is_in_a_layer_and_has_its_folders_namespace()
    {
        Assert.All(SourceFiles(""), file =>
        {
            var folders = Path.GetRelativePath(Source, Path.GetDirectoryName(file))
                .Split(Path.DirectorySeparatorChar);
            Assert.Contains(folders[0], Layers.SelectMany(layer => layer));
            Assert.Contains(
                $"namespace LapsePipeline.{string.Join('.', folders)};",
                File.ReadAllText(file)
            );
        });
    }

    [Fact]
    public void Only_its_own_tests_see_the_engines_internals()
    {
        var friends =
            typeof(SurvivalModel).Assembly.GetCustomAttributes<InternalsVisibleToAttribute>();
        Assert.Equal(
            ["LapsePipeline.Survival.Tests"],
            friends.Select(friend => friend.AssemblyName)
        );
    }

    [Theory]
    [InlineData("Fitting")]
    [InlineData("Deriving")]
    public void Fitting_and_deriving_know_no_database(string folder)
    {
        var result = Types
            .InAssembly(Steps)
            .That()
            .ResideInNamespace($"LapsePipeline.{folder}")
            .ShouldNot()
            .HaveDependencyOnAny("Microsoft.Data.Sqlite", "Dapper", "LapsePipeline.Store")
            .GetResult();
        Assert.Empty(result.FailingTypes.Select(type => type.FullName));
    }

    [Fact]
    public void Every_query_file_is_used()
    {
        var code = string.Concat(SourceFiles("").Select(File.ReadAllText));
        var queries = Directory.GetFiles(
            Repository.File("sql/queries"),
            "*.sql",
            SearchOption.AllDirectories
        );
        Assert.NotEmpty(queries);
        Assert.All(queries, query =>
            Assert.Contains($"{Path.GetFileNameWithoutExtension(query)}\"", code)
        );
    }

    [Fact]
    public void The_manual_names_every_folder()
    {
        var manual = File.ReadAllText(Repository.File("docs/architecture.md"));
        var folders = Directory
            .GetDirectories(Repository.File("src"))
            .SelectMany(project =>
                Directory.GetDirectories(project, "*", SearchOption.AllDirectories)
            )
            .Where(IsWritten)
            .Select(Path.GetFileName);
        Assert.All(folders, folder => Assert.Matches($"[`/]{folder}[`/]", manual));
    }

    private static IEnumerable<string> SourceFiles(string folder) =>
        Directory
            .GetFiles(Path.Combine(Source, folder), "*.cs", SearchOption.AllDirectories)
            .Where(IsWritten);

    private static bool IsWritten(string path) =>
        !Regex.IsMatch(Path.GetRelativePath(Repository.Root, path), @"[\\/](bin|obj)([\\/]|$)");
}
