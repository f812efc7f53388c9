using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Glo.Model;

/// <summary>One operation's span and duration. While nobody listens it costs two checks.</summary>
internal sealed class Measurement
{
    private readonly Telemetry _telemetry;
    private readonly string _operation;
    private readonly Activity? _activity;
    private readonly long _start = Stopwatch.GetTimestamp();
    private string? _error;

    public Measurement(Telemetry telemetry, string operation, Activity? activity) =>
        (_telemetry, _operation, _activity) = (telemetry, operation, activity?.SetTag(Telemetry.OperationTag, operation));

    public void Fail(Exception exception)
    {
        _error = exception.GetType().FullName;
        _activity?.SetTag(Telemetry.ErrorTag, _error).SetStatus(ActivityStatusCode.Error);
    }

    public void End()
    {
        var tags = new TagList { { Telemetry.OperationTag, _operation } };
        if (_error is not null)
        {
            tags.Add(Telemetry.ErrorTag, _error);
        }

        _telemetry.Duration.Record(Stopwatch.GetElapsedTime(_start).TotalSeconds, tags);
        _activity?.Dispose();
    }
}

/// <summary>The metrics and traces under one name. They hold no stored value and no query.</summary>
internal sealed class Telemetry
{
    public const string OperationTag = "db.operation.name";
    public const string ErrorTag = "error.type";

    private readonly ActivitySource _source;
    private readonly ActivityKind _kind;

    public Telemetry(string name, string prefix, ActivityKind kind)
    {
        var meter = new Meter(name);
        (_source, _kind) = (new ActivitySource(name), kind);
        Sessions = meter.CreateUpDownCounter<long>($"{prefix}.sessions", "{session}", "Open sessions.");
        Duration = meter.CreateHistogram(
            $"{prefix}.operation.duration", "s", "How long calls take.", tags: null,
            new InstrumentAdvice<double>
            {
                HistogramBucketBoundaries = [0.00001, 0.0001, 0.0003, 0.001, 0.003, 0.01, 0.1, 1, 10],
            });
    }

    public static Telemetry OfSessions { get; } = new("Glo", "glo", ActivityKind.Client);

    public UpDownCounter<long> Sessions { get; }

    public Histogram<double> Duration { get; }

    /// <summary>Null if nobody listens.</summary>
    public Measurement? Start(string operation, string? traceParent = null) =>
        Duration.Enabled || _source.HasListeners()
            ? new Measurement(
                this, operation, _source.StartActivity(operation, _kind, traceParent)?.SetTag("db.system.name", "glo"))
            : null;
}
