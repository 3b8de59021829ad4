using LapsePipeline.Intake.Formats;

namespace LapsePipeline.Intake;

/// <summary>Enough about a file to tell whether it is still being written.</summary>
internal readonly record struct FileState(long Length, DateTime Written)
{
    public static FileState Of(string path)
    {
        var parts = Parts
            .Of(path)
            .ConvertAll(part => new FileInfo(part))
            .FindAll(part => part.Exists);
        return parts.Count == 0
            ? default
            : new FileState(
                parts.Sum(part => part.Length),
                parts.Max(part => part.LastWriteTimeUtc)
            );
    }
}
