using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace LapsePipeline.Worker.Web;

/// <summary>
/// Who may ask what. Someone on this machine may read a server that listens on loopback. All other
/// reading, and all writing, needs the token.
/// </summary>
/// <param name="token">Null if there is none, and so no way to write.</param>
internal sealed class Access(IPEndPoint address, string? token)
{
    public const string TokenVariable = "LAPSE_WORKER_TOKEN";

    private const string Bearer = "Bearer ";
    private const string Basic = "Basic ";

    private static readonly string[] OwnHosts = ["127.0.0.1", "localhost", "[::1]"];
    private static readonly string[] ProxyHeaders = ["Forwarded", "X-Forwarded-For"];

    public IPEndPoint Address => address;

    /// <summary>
    /// Whether the server has no route that writes, so that every request only reads.
    /// </summary>
    public bool IsReadOnly { get; init; }

    /// <summary>Null if the request may go on.</summary>
    public IResult? Refusal(HttpRequest request)
    {
        var isReading =
            IsReadOnly || HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);
        if (
            IsToken(Credential(request, Bearer))
            || (isReading && (IsLocal(request) || IsToken(BrowsersPassword(request))))
        )
            return null;

        if (token is null && isReading)
            return TypedResults.Text(
                "The explorer answers only as 127.0.0.1 or localhost.",
                statusCode: StatusCodes.Status400BadRequest
            );

        // A browser sends its password unasked, even for a page elsewhere, so that only reads.
        request.HttpContext.Response.Headers.WWWAuthenticate = isReading
            ? "Basic realm=\"lapse\""
            : "Bearer";
        var advice = token is null
            ? $"Nothing can be changed from here, since the server was started without {TokenVariable}."
            : $"This needs the worker's {TokenVariable}, as 'Authorization: Bearer TOKEN'. "
                + "To read in a browser, give it as the password.";
        return Replies.JsonOf(new ErrorReply(advice), StatusCodes.Status401Unauthorized);
    }

    private static string? Credential(HttpRequest request, string scheme)
    {
        var header = request.Headers.Authorization.ToString();
        return header.StartsWith(scheme, StringComparison.OrdinalIgnoreCase)
            ? header[scheme.Length..].Trim()
            : null;
    }

    private static string? BrowsersPassword(HttpRequest request)
    {
        var encoded = Credential(request, Basic) ?? "";
        var bytes = new byte[encoded.Length];
        return
            Convert.TryFromBase64String(encoded, bytes, out var length)
            && Encoding.UTF8.GetString(bytes, 0, length).Split(':', count: 2) is [_, var password]
            ? password
            : null;
    }

    // A page elsewhere could reach it under a name of its own that points to this machine, and a
    // proxy's clients are not on this machine.
    private bool IsLocal(HttpRequest request) =>
        IPAddress.IsLoopback(address.Address)
        && OwnHosts.Contains(request.Host.Host, StringComparer.OrdinalIgnoreCase)
        && (token is null || !ProxyHeaders.Any(request.Headers.ContainsKey));

    // Digests have one length, so the time taken says nothing of the token.
    private bool IsToken(string? given) =>
        token is not null
        && given is not null
        && CryptographicOperations.FixedTimeEquals(
            SHA256.HashData(Encoding.UTF8.GetBytes(given)),
            SHA256.HashData(Encoding.UTF8.GetBytes(token))
        );
}
