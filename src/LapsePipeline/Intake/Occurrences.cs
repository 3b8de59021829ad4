namespace LapsePipeline.Intake;

/// <summary>How often something was seen in a file, and the line on which it first was.</summary>
internal sealed class Occurrences
{
    public long Count { get; private set; }

    public long FirstLine { get; private set; }

    public void Add(long line)
    {
        if (Count == 0)
            FirstLine = line;

        Count++;
    }
}
