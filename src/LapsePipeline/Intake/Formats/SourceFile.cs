using System.IO.Compression;
using Microsoft.Win32.SafeHandles;

namespace LapsePipeline.Intake.Formats;

/// <summary>Bytes that hold one table, and can be read any number of times.</summary>
/// <param name="Name">The file as the user named it.</param>
internal sealed record SourceFile(string Name, Func<FileStream> Open)
{
    private const int BufferSize = 1 << 12;
    private const int SignatureBytes = 4;

    private static readonly string[] NotesBesideTables = [".md", ".pdf", ".json", ".html", ".docx"];

    public static SourceFile At(string path) => new(path, () => OpenFile(path));

    /// <summary>Refuses anything but a file that can be read more than once.</summary>
    public static FileStream OpenFile(string path)
    {
        if (!File.Exists(path))
            throw LapseException.Refused($"{path} does not exist. Check the name.");

        var file = new FileStream(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.ReadWrite,
            BufferSize,
            FileOptions.SequentialScan
        );
        if (file.CanSeek)
            return file;

        file.Dispose();
        throw LapseException.Refused(
            $"{path} is a pipe, and an extract may need to be read twice. Save it as a file first."
        );
    }

    /// <summary>
    /// Whether a name in a folder or an archive is a marker, a checksum or a note.
    /// </summary>
    public static bool IsNoTable(string relativePath)
    {
        var names = relativePath.Split('/', '\\');
        return names.Any(name =>
                name.StartsWith('.') || (name.StartsWith('_') && !name.Contains('='))
            )
            || names[^1].StartsWith("readme", StringComparison.OrdinalIgnoreCase)
            || NotesBesideTables.Contains(
                Path.GetExtension(names[^1]),
                StringComparer.OrdinalIgnoreCase
            );
    }

    public byte[] Signature()
    {
        using var file = Open();
        var signature = new byte[SignatureBytes];
        file.ReadAtLeast(signature, signature.Length, throwOnEndOfStream: false);
        return signature;
    }

    /// <summary>The reader owns the file. If it cannot be made, the file is closed again.</summary>
    public T OpenReader<T>(Func<FileStream, T> create)
        where T : TableReader
    {
        var file = Open();
        try
        {
            return create(file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>
    /// For a zip archive: the one table in it. Null if it is a workbook, or is damaged.
    /// </summary>
    public SourceFile? Unzipped()
    {
        using var file = Open();
        using var archive = TryOpenArchive(file);
        if (archive is null || archive.Entries.Any(XlsxPackage.IsPart))
            return null;

        var tables = archive
            .Entries.Where(entry => entry.Length > 0 && !IsNoTable(entry.FullName))
            .ToList();
        if (tables is not [var table])
        {
            throw LapseException.Refused(
                $"{Name} is a zip archive with {tables.Count} files that could be tables, and it "
                    + "takes one. Unpack it, and name the file or the folder."
            );
        }

        if (table.Length > Limits.UnpackedAllowance + Limits.PackingRatio * file.Length)
            throw LapseException.Refused(
                $"{Name} unpacks to more than {Limits.PackingRatio} "
                    + "times its size. Unpack it first."
            );

        var unpacked = Unpack(table);
        return this with { Open = () => new View(unpacked) { Position = 0 } };
    }

    private static ZipArchive? TryOpenArchive(FileStream file)
    {
        try
        {
            var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);

            // The list of entries is read only when it is asked for.
            return archive.Entries.Count > 0 ? archive : null;
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    // The scratch file has no name, and is closed once nothing refers to it.
    private FileStream Unpack(ZipArchiveEntry table)
    {
        var scratch = PrivateFile.Nameless(Path.GetTempPath());
        try
        {
            using var packed = table.Open();
            packed.CopyTo(scratch);
            scratch.Flush();
            if (ChecksumOf(scratch) != table.Crc32)
                throw new InvalidDataException("Its checksum is wrong.");
            return scratch;
        }
        catch (InvalidDataException error)
        {
            scratch.Dispose();
            throw LapseException.Refused(
                $"{Name} cannot be unpacked: it is damaged or has a password. "
                    + "Unpack it first, or send it again.",
                error.Message
            );
        }
    }

    private static uint ChecksumOf(FileStream file)
    {
        var checksum = new System.IO.Hashing.Crc32();
        file.Position = 0;
        checksum.Append(file);
        return checksum.GetCurrentHashAsUInt32();
    }

    /// <summary>Reads an open file from a position of its own, and leaves it open.</summary>
    private sealed class View(FileStream owner)
        : FileStream(
            new SafeFileHandle(owner.SafeFileHandle.DangerousGetHandle(), ownsHandle: false),
            FileAccess.Read,
            BufferSize
        )
    {
        protected override void Dispose(bool disposing)
        {
            base.Dispose(disposing);
            GC.KeepAlive(owner);
        }
    }
}
