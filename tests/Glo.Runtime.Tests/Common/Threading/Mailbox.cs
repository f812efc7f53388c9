using System.Threading.Channels;

namespace Glo.Tests.Threading;

/// <summary>Carries values between threads. The timeout only keeps a broken test from hanging.</summary>
internal sealed class Mailbox<T>
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly Channel<T> _channel = Channel.CreateUnbounded<T>();

    public int Count => _channel.Reader.Count;

    public void Post(T value) => _channel.Writer.TryWrite(value);

    public T Take() => _channel.Reader.ReadAsync().AsTask().WaitAsync(Patience).GetAwaiter().GetResult();
}
