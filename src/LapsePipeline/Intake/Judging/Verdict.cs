using LapsePipeline.Settings;
using LapsePipeline.Store.Loads;

namespace LapsePipeline.Intake.Judging;

/// <summary>
/// A guard's case against a file. It quotes no ids or values, since it is logged.
/// </summary>
/// <param name="Evidence">Reads on from the file's name.</param>
/// <param name="Fix">What to do if the guard is right.</param>
internal sealed record Objection(Guard Guard, string Evidence, string Fix)
{
    public string Code => Json.Name(Guard);
}

/// <summary>Which of the objections to a file stop it, and which are only recorded.</summary>
internal sealed class Verdict
{
    private readonly string _path;
    private readonly List<Objection> _standing = [];
    private readonly List<string> _accepted = [];
    private readonly List<Warning> _warnings = [];

    public Verdict(
        string path,
        IEnumerable<Objection> objections,
        InputSettings input,
        LoadOptions options
    )
    {
        _path = path;
        string[] accepted = [.. input.Accept ?? [], .. options.Accept];
        foreach (var objection in objections.DistinctBy(objection => objection.Guard))
        {
            // Whoever types --replace means the book to differ, but not the file to be broken or
            // misread.
            var isMeant =
                options is { Replace: true, IsUnattended: false }
                && objection.Guard
                    is not (Guard.FileCutShort or Guard.StatusLost or >= Guard.DatesLongAgo);
            if (accepted.Contains(objection.Code))
                Accept(objection);
            else if (isMeant)
                Warn(objection, "If that was not meant, 'lapse revert' undoes the load.");
            else
                _standing.Add(objection);
        }
    }

    /// <summary>The codes that stop the file.</summary>
    public List<string> RefusedAs => _standing.ConvertAll(objection => objection.Code);

    /// <summary>Records what was let through.</summary>
    public LoadReport AddTo(LoadReport report) =>
        report with
        {
            Accepted = _accepted,
            Warnings = [.. _warnings, .. report.Warnings],
        };

    public LapseException Refusal()
    {
        var cases = _standing.Select(objection => $"It {objection.Evidence} {objection.Fix}");
        var flags = string.Join(' ', RefusedAs.Select(code => $"--accept {code}"));
        return new LapseException(
            ExitCode.InputRefused,
            $"{_path} was refused as {string.Join(" and ", RefusedAs)}. {string.Join(' ', cases)} "
                + $"The policies are untouched. If the file is right, load it with {flags}."
        )
        {
            RefusedAs = RefusedAs,
        };
    }

    private void Accept(Objection objection)
    {
        _accepted.Add(objection.Code);
        Warn(objection, "That was accepted.");
    }

    private void Warn(Objection objection, string outcome) =>
        _warnings.Add(new Warning(objection.Code, $"{_path} {objection.Evidence} {outcome}"));
}
