namespace LapsePipeline.Tests.Operations;

/// <summary>Runs lapse in a workspace as a real user who has no privileges.</summary>
internal sealed class OtherUser
{
    /// <summary>Both the user's id and that of their only group.</summary>
    public const string Id = "65534";

    private readonly Workspace _workspace;
    private readonly string[] _switchUser;
    private readonly string[] _lapse;

    public OtherUser(Workspace workspace)
    {
        var canSwitch = OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess;
        Repository.Require(canSwitch, "only root on Linux can act as another user");

        _workspace = workspace;
        var setpriv = Executable.Require("setpriv");
        _switchUser = [setpriv, $"--reuid={Id}", $"--regid={Id}", "--clear-groups"];
        Administer("chmod 755 .");
        _lapse = [.. _switchUser, Executable.Lapse[0], ReachableProgram()];
    }

    public Executable Start(params string[] arguments) => new(_workspace.Root, _lapse, arguments);

    public Executable Lapse(params string[] arguments) => Start(arguments).Wait();

    public bool CanRead(string path)
    {
        using var trial = new Executable(_workspace.Root, _switchUser, ["test", "-r", path]);
        return trial.Wait().ExitCode == 0;
    }

    /// <summary>The commands that docs/operations.md gives.</summary>
    public void GiveReadAccess(string directory) =>
        Administer(
            $"chgrp -R {Id} {directory} && chmod -R g+rX {directory} && chmod g+s {directory}"
        );

    /// <summary>Runs a line of shell as root.</summary>
    public void Administer(string script, params string[] arguments) =>
        new Executable(_workspace.Root, ["sh", "-c", script, "sh"], arguments).Succeeded();

    // The checkout may lie in a directory that is closed to others.
    private string ReachableProgram()
    {
        if (CanRead(Executable.Lapse[1]))
            return Executable.Lapse[1];

        Administer("cp -r \"$1\" program && chmod -R a+rX program", Executable.ProgramDirectory);
        return _workspace["program/lapse.dll"];
    }
}
