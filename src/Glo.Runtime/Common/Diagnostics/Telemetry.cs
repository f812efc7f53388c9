using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Glo.Common;

/// <summary>The metrics and traces under one name. They hold no stored value and no query.</summary>
internal sealed class Telemetry
{
    private readonly ActivitySource _source;
    private readonly ActivityKind _kind;

    public Telemetry(string name, string prefix, ActivityKind kind)
    {
        var meter = new Meter(name);
        (_source, _kind) = (new ActivitySource(name), kind);
        Sessions = meter.CreateUpDownCounter<long>($"{prefix}.sessions", "{session}", "Open sessions.");
        Duration = meter.CreateHistogram(
            $"{prefix}.operation.duration", "s", "How long calls take.", tags: null,
            Buckets(0.00001, 0.0001, 0.0003, 0.001, 0.003, 0.01, 0.1, 1, 10));
        ClientDuration = kind != ActivityKind.Client ? null : meter.CreateHistogram(
            "db.client.operation.duration", "s", "Duration of database client operations.", tags: null,
            Buckets(0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10));
    }

    public static Telemetry OfSessions { get; } = new("Glo", "glo", ActivityKind.Client);

    public UpDownCounter<long> Sessions { get; }

    public Histogram<double> Duration { get; }

    /// <summary>The same under OpenTelemetry's name, with its tags and buckets. A server has none.</summary>
    public Histogram<double>? ClientDuration { get; }

    /// <summary>Null if nobody listens, which costs three checks.</summary>
    public Measurement? Start(string operation, DatabaseAddress? database, string? traceParent = null) =>
        Duration.Enabled || ClientDuration is { Enabled: true } || _source.HasListeners()
            ? new Measurement(this, operation, database, traceParent)
            : null;

    public Activity? StartSpan(string operation, string? traceParent, in TagList tags) =>
        _source.HasListeners() ? _source.StartActivity(operation, _kind, traceParent, tags) : null;

    private static InstrumentAdvice<double> Buckets(params double[] bounds) => new() { HistogramBucketBoundaries = bounds };
}
