using System.Security.Cryptography;
using System.Text;
using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Formats;
using LapsePipeline.Settings;

namespace LapsePipeline.Intake;

/// <summary>An extract opened for a load. Another thread hashes it while it is read.</summary>
internal sealed class IncomingFile : IDisposable
{
    private const int HashBufferBytes = 1 << 20;

    private readonly string _path;
    private readonly FileState _asOpened;
    private readonly Task<string> _hashing;

    private IncomingFile(string path, FileState asOpened, Extract extract, Task<string> hashing)
    {
        _path = path;
        _asOpened = asOpened;
        _hashing = hashing;
        Extract = extract;
    }

    public Extract Extract { get; }

    public ExtractLayout Layout => Extract.Layout;

    public static IncomingFile Open(
        string path,
        LapseSettings settings,
        DateOnly today,
        bool mayBeChanges,
        CancellationToken cancellation
    )
    {
        var asOpened = FileState.Of(path);
        Extract OpenFor(FilePurpose purpose) => new(path, settings, today, cancellation, purpose);

        var extract = mayBeChanges ? ChangeFile.OrWhole(OpenFor) : OpenFor(FilePurpose.Load);
        var hashing = Task.Run(() => Hash(path, cancellation), cancellation);
        return new IncomingFile(path, asOpened, extract, hashing);
    }

    /// <summary>Waits for the hash, if it is not ready.</summary>
    public string Sha256() => _hashing.GetAwaiter().GetResult();

    /// <summary>Ask after the last row. It waits until the file has been hashed too.</summary>
    public bool HasChangedSinceOpened()
    {
        _hashing.GetAwaiter().GetResult();
        return FileState.Of(_path) != _asOpened;
    }

    public void Dispose() => Extract.Dispose();

    private static string Hash(string path, CancellationToken cancellation)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var buffer = new byte[HashBufferBytes];
        foreach (var part in Parts.Of(path))
        {
            foreach (var column in Parts.ColumnsInPath(part))
                hash.AppendData(Encoding.UTF8.GetBytes($"{column}"));

            using var file = SourceFile.OpenFile(part);
            while (file.Read(buffer) is > 0 and var length)
            {
                hash.AppendData(buffer, 0, length);
                cancellation.ThrowIfCancellationRequested();
            }
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
