using System.Globalization;
using Glo.Api;
using Glo.UpperSeam;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Glo.Explorer;

/// <summary>What the page can ask. These paths are between it and its server, and no API for others.</summary>
internal static class Routes
{
    public static void Map(IEndpointRouteBuilder app, IDatabaseHost host, CancellationToken stopping)
    {
        app.MapGet("/{name=index.html}", Asset);
        var api = app.MapGroup("/api").AddEndpointFilter(ExplainFailureAsync);
        var grid = new Grid();
        var editor = new ObjectEditor(host);
        api.MapGet("/schema", (CancellationToken token) => Reading(token, Overview.Of));
        api.MapGet("/rows", ([AsParameters] GridRequest request, CancellationToken token) =>
            Reading(token, reader => grid.Page(reader, request)));
        api.MapGet("/objects/{id}", (string id, CancellationToken token) =>
            Reading(token, reader => new ObjectPage(reader, IdOf(id)).Describe()));
        api.MapGet("/objects/{id}/blobs/{blob}", (string id, long blob, HttpContext http) =>
            DownloadAsync(host, IdOf(id), blob, http));
        api.MapGet("/locks", async (CancellationToken token) =>
            Overview.Of(await host.ListLocksAsync(Call.Async(token)), host.Schema));
        api.MapGet("/events", (HttpContext http) => LiveEvents.SendAsync(host, http, stopping));
        api.MapPost("/objects", (Edit edit) => new { id = $"{editor.Create(edit)}" });
        api.MapPut("/objects/{id}", (string id, Edit edit) => editor.Change(IdOf(id), edit));
        api.MapDelete("/objects/{id}", (string id, string revision) => editor.Delete(IdOf(id), revision));

        object Reading(CancellationToken token, Func<GenericReader, object> read)
        {
            using var reader = new GenericReader(host, token);
            return read(reader);
        }
    }

    private static ObjId IdOf(string text) => ObjId.TryParse(text, out var id)
        ? id
        : throw new GloException($"{ValueException.Quote(text)} is no object id. Write it as 3.17.");

    private static IResult Asset(string name) => typeof(Routes).Assembly.GetManifestResourceStream(name) is not { } content
        ? Results.NotFound()
        : Results.Stream(content, Path.GetExtension(name) switch
        {
            ".html" => "text/html; charset=utf-8",
            ".css" => "text/css; charset=utf-8",
            ".svg" => "image/svg+xml",
            _ => "text/javascript; charset=utf-8",
        });

    /// <summary>Always as a file to save, so that a stored page is never shown as one of this site.</summary>
    private static async Task DownloadAsync(IDatabaseHost host, ObjId owner, long id, HttpContext http)
    {
        using var reader = new GenericReader(host, http.RequestAborted);
        var blob = new ObjectPage(reader, owner).Blob(id);
        (http.Response.ContentType, http.Response.ContentLength) = ("application/octet-stream", blob.Length);
        http.Response.Headers.ContentDisposition =
            string.Create(CultureInfo.InvariantCulture, $"attachment; filename=\"{owner}-{id}.bin\"");
        foreach (var chunk in reader.ChunksOf(blob))
        {
            await http.Response.Body.WriteAsync(chunk, http.RequestAborted);
        }
    }

    private static async ValueTask<object?> ExplainFailureAsync(
        EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        try
        {
            return await next(context);
        }
        catch (Exception exception)
            when ((exception is GloException || QueryFaults.IsFault(exception)) && !context.HttpContext.Response.HasStarted)
        {
            var body = new { message = exception.Message, members = (exception as InvalidEditException)?.Problems };
            return Results.Json(body, statusCode: exception switch
            {
                ObjectDeletedException => StatusCodes.Status404NotFound,
                ConflictException => StatusCodes.Status409Conflict,
                LockException => StatusCodes.Status423Locked,
                AccessDeniedException => StatusCodes.Status403Forbidden,
                ConnectionException => StatusCodes.Status503ServiceUnavailable,
                _ => StatusCodes.Status400BadRequest,
            });
        }
    }
}
