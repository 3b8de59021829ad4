using System.Text;
using System.Text.Json;
using LapsePipeline.Exploring;
using LapsePipeline.Reporting.Exports;
using LapsePipeline.Store;
using Microsoft.AspNetCore.Http;

namespace LapsePipeline.Worker.Web;

/// <summary>Why a request has no answer.</summary>
internal sealed record ErrorReply(string Error);

/// <summary>
/// Does the work of a request within the time allowed, and puts any failure in words.
/// </summary>
internal sealed class Replies(DataDirectory data, Action<Exception> onBug)
{
    private const int MostSeconds = 60;

    public static Address AddressOf(HttpRequest request) =>
        new([
            .. request.Query.SelectMany(parameter =>
                parameter.Value.Select(value => (parameter.Key, value ?? ""))
            ),
        ]);

    public static IResult JsonOf(object document, int status = StatusCodes.Status200OK) =>
        TypedResults.Text(
            JsonSerializer.Serialize(document, Json.Output),
            "application/json",
            Encoding.UTF8,
            status
        );

    public static IResult CsvOf(IEnumerable<string> headings, IEnumerable<object?[]> rows)
    {
        var text = string.Concat(rows.Prepend([.. headings]).Select(row => Csv.Line(row) + "\n"));

        // The mark tells Excel that the text is UTF-8.
        return TypedResults.File(
            Encoding.UTF8.GetBytes(Ascii.IsValid(text) ? text : '\uFEFF' + text),
            "text/csv; charset=utf-8",
            "lapses.csv"
        );
    }

    public IResult InJson(HttpRequest request, Func<Address, CancellationToken, IResult> work) =>
        Try(request, work, (message, status) => JsonOf(new ErrorReply(message), status));

    /// <param name="fail">Makes a reply of a message and a status.</param>
    public IResult Try(
        HttpRequest request,
        Func<Address, CancellationToken, IResult> work,
        Func<string, int, IResult> fail
    )
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(
            request.HttpContext.RequestAborted
        );
        limit.CancelAfter(TimeSpan.FromSeconds(MostSeconds));
        try
        {
            return work(AddressOf(request), limit.Token);
        }
        catch (Exception) when (limit.IsCancellationRequested)
        {
            return fail(
                $"This took over {MostSeconds} seconds. Ask for less, or use 'lapse query'.",
                StatusCodes.Status503ServiceUnavailable
            );
        }
        catch (Exception error) when (Faults.Explain(error, data.Root) is { } fault)
        {
            return fail(
                fault.Message,
                fault.Code == ExitCode.Usage
                    ? StatusCodes.Status400BadRequest
                    : StatusCodes.Status503ServiceUnavailable
            );
        }
        catch (Exception bug)
        {
            onBug(bug);
            return fail(
                "This is a bug in lapse. Its details are in the explorer's log.",
                StatusCodes.Status500InternalServerError
            );
        }
    }
}
