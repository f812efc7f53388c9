using Grpc.Core;

namespace Glo.Server;

internal static class KeepAliveStreams
{
    /// <summary>Sends messages as they come, and fills each pause, since a proxy drops a stream that stays idle.</summary>
    public static async Task ForwardAsync<T>(
        this IServerStreamWriter<T> client, IAsyncEnumerable<T> messages, Func<T> filler, TimeSpan interval,
        CancellationToken token)
    {
        // An enumerator cannot be disposed while it waits. This one holds nothing, and its wait ends with the call.
        var next = messages.GetAsyncEnumerator(token);
        while (true)
        {
            var arrival = next.MoveNextAsync().AsTask();
            while (!await Call.Async(token).Wait(arrival, interval))
            {
                await client.WriteAsync(filler(), token);
            }

            if (!await arrival)
            {
                return;
            }

            await client.WriteAsync(next.Current, token);
        }
    }
}
