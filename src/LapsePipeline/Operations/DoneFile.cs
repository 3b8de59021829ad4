namespace LapsePipeline.Operations;

/// <summary>A file in the inbox's done/.</summary>
/// <param name="Written">Tells it from a later file of the same name.</param>
/// <param name="Since">
/// When the worker first saw it there. A file's own dates say when it was made, which may be long
/// before it was loaded.
/// </param>
internal sealed record DoneFile(string Name, DateTime Written, DateTimeOffset Since);

/// <summary>A file that was loaded lately, and is watched in case its upload had only stalled.</summary>
/// <param name="Name">In the inbox.</param>
/// <param name="DoneName">In done/, where its writer would go on.</param>
/// <param name="Length">When it was loaded.</param>
internal sealed record LoadedFile(
    string Name,
    string DoneName,
    long Length,
    long LoadId,
    DateTimeOffset LoadedAt
);
