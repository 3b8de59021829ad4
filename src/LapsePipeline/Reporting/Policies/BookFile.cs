using System.Buffers.Binary;
using LapsePipeline.Store;
using LapsePipeline.Store.Files;

namespace LapsePipeline.Reporting.Policies;

internal enum BookFormat
{
    Csv,
    Parquet,
    Sqlite,
}

/// <summary>A file that a book may be written to.</summary>
internal sealed record BookFile(string Path, BookFormat Format)
{
    // In the header of a SQLite file.
    private const int ApplicationIdOffset = 68;

    public static BookFile At(string path, DataDirectory data)
    {
        string[] databases = [data.Policies, data.Results];
        var target = System.IO.Path.GetFullPath(path);
        if (databases.Select(System.IO.Path.GetFullPath).Contains(target) || IsOwnDatabase(path))
        {
            throw LapseException.Usage(
                $"{path} is one of lapse's own databases, and would be lost. Choose another --out."
            );
        }

        return new BookFile(path, FormatOf(path));
    }

    private static BookFormat FormatOf(string path) =>
        System.IO.Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".csv" => BookFormat.Csv,
            ".parquet" => BookFormat.Parquet,
            ".db" or ".sqlite" or ".sqlite3" => BookFormat.Sqlite,
            _ => throw LapseException.Usage(
                $"--out is {path}, and must end in .csv, .parquet, .sqlite or .db."
            ),
        };

    // Such as a backup, or the store under another name.
    private static bool IsOwnDatabase(string path)
    {
        if (!File.Exists(path))
            return false;

        using var file = File.OpenHandle(path, share: FileShare.ReadWrite);
        Span<byte> mark = stackalloc byte[sizeof(int)];
        RandomAccess.Read(file, mark, ApplicationIdOffset);
        var id = BinaryPrimitives.ReadInt32BigEndian(mark);
        return id == Database.Policies.ApplicationId || id == Database.Results.ApplicationId;
    }
}
