namespace LapsePipeline.Settings;

/// <summary>The database that mirrors the result tables. Its keys are those of Source.</summary>
internal sealed record PublishSettings
{
    public PublishKind Kind { get; set; }

    public string? Host { get; set; }

    public int? Port { get; set; }

    public string? Database { get; set; }

    public string? Schema { get; set; }

    public bool UseTls { get; set; }

    public int TimeoutSeconds { get; set; } = 600;
}

internal enum PublishKind
{
    PostgreSql,
}
