using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace Glo.Tests;

/// <summary>Collects what other threads report. A test that waits for more than arrives fails instead of hanging.</summary>
internal sealed class Inbox<T> : IDisposable
{
    private readonly BlockingCollection<T> _items = [];

    public bool IsEmpty => _items.Count == 0;

    public IReadOnlyList<T> Received => [.. _items];

    public void Add(T item) => _items.Add(item);

    public T Take() =>
        _items.TryTake(out var item, TimeSpan.FromSeconds(60)) ? item : throw new TimeoutException("Nothing arrived.");

    public List<T> Take(int count) => [.. Enumerable.Range(0, count).Select(_ => Take())];

    public void Dispose() => _items.CompleteAdding();
}

/// <summary>A user interface's thread, played by the test: work runs only when it says so.</summary>
internal sealed class ManualContext : SynchronizationContext, IDisposable
{
    private readonly SynchronizationContext? _outer = Current;
    private readonly BlockingCollection<Action> _work = [];

    public ManualContext() => SetSynchronizationContext(this);

    public override void Post(SendOrPostCallback d, object? state) => _work.Add(() => d(state));

    public void RunUntil(Func<bool> isDone)
    {
        while (!isDone())
        {
            RunOne();
        }
    }

    public void RunOne() =>
        (_work.TryTake(out var work, TimeSpan.FromSeconds(60)) ? work : throw new TimeoutException("Nothing was posted."))();

    public void Dispose() => SetSynchronizationContext(_outer);
}

internal sealed class RecordingLogger : ILoggerFactory, ILogger
{
    public Inbox<string> Messages { get; } = new();

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        Messages.Add($"{formatter(state, exception)} {exception?.Message}");

    public bool IsEnabled(LogLevel logLevel) => true;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public ILogger CreateLogger(string categoryName) => this;

    public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

    public void Dispose() => Messages.Dispose();
}
