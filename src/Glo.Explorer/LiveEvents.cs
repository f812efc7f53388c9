using System.Text.Json;
using Glo.UpperSeam;
using Microsoft.AspNetCore.Http;

namespace Glo.Explorer;

/// <summary>Sends commits and locks to one page as server-sent events, in batches a few times a second.</summary>
internal static class LiveEvents
{
    private const int Backlog = 500;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    public static async Task SendAsync(IDatabaseHost host, HttpContext http, CancellationToken stopping)
    {
        using var end = CancellationTokenSource.CreateLinkedTokenSource(http.RequestAborted, stopping);
        var queue = new ChangeQueue<Event>(new Event(nameof(ChangeKind.Reload)), Backlog);
        using var objects =
            await host.Watches.WatchAsync(scope: null, change => queue.Add(Describe(change)), Call.Async(end.Token));
        using var locks = host.Watches.WatchLocks(_ => queue.Add(new Event("Locks")));
        using var ending = end.Token.Register(queue.End);
        http.Response.ContentType = "text/event-stream";
        await WriteAsync([]);
        await foreach (var first in queue.ReadAllAsync(CancellationToken.None))
        {
            List<Event> events = [first];
            while (events.Count < Backlog && queue.TryTake(out var next))
            {
                events.Add(next);
            }

            await WriteAsync(events.Distinct());
            await Task.Delay(Pause, CancellationToken.None);
        }

        Event Describe(ObjChange change) =>
            new($"{change.Kind}", $"{change.ObjId}", host.Schema.FindClass(change.ObjId.ClassId)?.Name);

        Task WriteAsync(IEnumerable<Event> events) => http.Response.WriteAsync(
            $"data: {JsonSerializer.Serialize(events, JsonSerializerOptions.Web)}\n\n", http.RequestAborted);
    }

    private sealed record Event(string Kind, string? Id = null, string? Type = null);
}
