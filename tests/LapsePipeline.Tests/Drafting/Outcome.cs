namespace LapsePipeline.Tests.Drafting;

/// <summary>What became of the policies of a book.</summary>
internal sealed record Outcome(long Lapses, long OtherExits, long InForce)
{
    /// <summary>A plain count of what a load has stored.</summary>
    /// <param name="cutOff">Those that leave later are in force.</param>
    public static Outcome StoredIn(Workspace workspace, DateOnly? cutOff = null)
    {
        string[] AtCutOff(string[] words) =>
            cutOff is not null
            && words[2] is "Lapsed" or "OtherExit"
            && DateOnly.Parse(words[3]) > cutOff
                ? ["InForce"]
                : words;

        var policies = workspace.Book().ConvertAll(line => AtCutOff(line.Split(' ')));

        long Count(params string[] statuses) =>
            policies.Where(words => words.Intersect(statuses).Any()).Sum(Weight);

        return new Outcome(Count("Lapsed"), Count("OtherExit"), Count("InForce", "LastSeen"));
    }

    // A row that stands for ten policies ends in "x10".
    private static long Weight(string[] words) =>
        words[^1].StartsWith('x') && long.TryParse(words[^1][1..], out var count) ? count : 1;
}
