namespace LapsePipeline.Intake.Formats;

/// <summary>A reader of one file, which it owns.</summary>
internal abstract class FileTableReader(FileStream file) : TableReader
{
    public override double Progress => (double)File.Position / Math.Max(1, File.Length);

    protected FileStream File { get; } = file;

    public override void Dispose() => File.Dispose();
}
