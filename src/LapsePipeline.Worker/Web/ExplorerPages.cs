using System.Text;
using LapsePipeline.Exploring;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace LapsePipeline.Worker.Web;

/// <summary>The explorer's screens as HTML, and their tables as CSV.</summary>
internal static class ExplorerPages
{
    public static void Map(IEndpointRouteBuilder routes, Explorer explorer, Replies replies)
    {
        routes
            .MapGet("/style.css", () => TypedResults.Text(Explorer.Stylesheet, "text/css"))
            .ExcludeFromDescription();
        foreach (var path in Explorer.Screens.Keys)
            routes
                .MapGet(path, (HttpRequest request) => Show(path, request, explorer, replies))
                .ExcludeFromDescription();
    }

    private static IResult Show(
        string path,
        HttpRequest request,
        Explorer explorer,
        Replies replies
    )
    {
        IResult PageOf(Screen screen, int status) =>
            TypedResults.Text(
                Explorer.Render(path, Replies.AddressOf(request), screen),
                "text/html",
                Encoding.UTF8,
                status
            );

        IResult Work(Address address, CancellationToken cancellation)
        {
            var screen = explorer.Show(path, address, cancellation);
            if (screen.IsRefused || address[Explorer.DownloadName] is null)
                return PageOf(
                    screen,
                    screen.IsRefused ? StatusCodes.Status400BadRequest : StatusCodes.Status200OK
                );

            var table = Explorer.TableOf(screen, address);
            return Replies.CsvOf(table.Headings, table.Rows);
        }

        return replies.Try(request, Work, (message, status) =>
            PageOf(new Screen(Explorer.Screens[path]) { Notices = [message] }, status)
        );
    }
}
