using System.ComponentModel;
using System.Diagnostics;

namespace LapsePipeline.TestSupport;

/// <summary>Runs a script of this project in R, and holds the tables that it wrote.</summary>
internal sealed class RScript
{
    private readonly Dictionary<string, List<Dictionary<string, string>>> _tables;

    private RScript(DirectoryInfo folder) =>
        _tables = folder
            .GetFiles()
            .ToDictionary(file => file.Name, file => Repository.ReadCsv(file.FullName));

    public List<Dictionary<string, string>> this[string table] => _tables[$"{table}.csv"];

    /// <summary>The script gets the arguments, then a folder for its tables.</summary>
    /// <param name="package">The test is skipped without it.</param>
    public static RScript Run(string script, string package, params string[] arguments)
    {
        Repository.Require(IsInstalled(package), $"Rscript with {package} is not installed");

        var project = typeof(RScript).Assembly.GetName().Name;
        var path = Repository.File($"tests/{project}/{script}");
        var folder = Directory.CreateTempSubdirectory("lapse-r");
        try
        {
            var run = Start([path, .. arguments, folder.FullName]);
            Assert.True(run.Succeeded, run.Errors);
            return new RScript(folder);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static bool IsInstalled(string package)
    {
        try
        {
            return Start("-e", $"invisible(find.package('{package}'))").Succeeded;
        }
        catch (Win32Exception)
        {
            return false;
        }
    }

    private static (bool Succeeded, string Errors) Start(params string[] arguments)
    {
        var start = new ProcessStartInfo("Rscript", arguments) { RedirectStandardError = true };
        using var process = Process.Start(start);
        var errors = process.StandardError.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode == 0, errors);
    }
}
