using System.Text;

namespace LapsePipeline.Publishing;

/// <summary>Posts what waits in the outbox, in order. Its address appears in no message.</summary>
internal sealed class Webhook(string address, Outbox outbox)
{
    public const string TokenVariable = "LAPSE_WEBHOOK_TOKEN";

    private const int SecondsToAnswer = 10;

    private readonly Uri _address = new(address);

    /// <summary>Stops at the first notice that is not taken, which keeps its place.</summary>
    public void Deliver(CancellationToken cancellation)
    {
        // A redirect would take the notice, and the token, to a place that nobody chose.
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = !_address.IsLoopback,
        };
        using var client = new HttpClient(handler)
        {
            Timeout = TimeSpan.FromSeconds(SecondsToAnswer),
        };
        foreach (var path in outbox.Waiting())
        {
            if (Post(client, File.ReadAllText(path), cancellation) is { } cause)
                throw LapseException.Failed(
                    $"Worker.Webhook did not take a notice: {cause}. "
                        + "It is kept, and will be sent again."
                );

            File.Delete(path);
        }
    }

    /// <returns>Null if it was taken, or else why not.</returns>
    private string? Post(HttpClient client, string json, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, _address);
        request.Content = new StringContent(json, Encoding.UTF8, "application/json");
        if (Secrets.Of(TokenVariable) is { } token)
            request.Headers.TryAddWithoutValidation("Authorization", $"Bearer {token.Trim()}");

        try
        {
            using var response = client.Send(
                request,
                HttpCompletionOption.ResponseHeadersRead,
                cancellation
            );
            return response.IsSuccessStatusCode ? null : $"it answered {(int)response.StatusCode}";
        }
        catch (HttpRequestException error)
        {
            return Json.Name(error.HttpRequestError).Replace('_', ' ');
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return $"it gave no answer within {SecondsToAnswer} s";
        }
    }
}
