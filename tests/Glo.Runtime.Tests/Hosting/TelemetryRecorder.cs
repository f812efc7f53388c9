using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Glo.Tests.Hosting;

/// <summary>Collects the spans and the conventional durations of one test. Listeners hear the whole process.</summary>
internal sealed class TelemetryRecorder : IDisposable
{
    private readonly Activity _trace;
    private readonly MeterListener _meters = new();
    private readonly ActivityListener _traces;

    public TelemetryRecorder()
    {
        _trace = new Activity("test");
        _trace.Start();
        _meters.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument is { Meter.Name: "Glo", Name: "db.client.operation.duration", Unit: "s" })
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        _meters.SetMeasurementEventCallback<double>((_, _, tags, _) =>
        {
            if (Activity.Current?.TraceId == _trace.TraceId)
            {
                Durations.Add(new(tags.ToArray()));
            }
        });
        _meters.Start();
        _traces = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "Glo",
            Sample = (ref span) => span.TraceId == _trace.TraceId ? ActivitySamplingResult.AllData : ActivitySamplingResult.None,
            ActivityStopped = span =>
            {
                if (span.TraceId == _trace.TraceId)
                {
                    Spans.Add(new(span.TagObjects));
                }
            },
        };
        ActivitySource.AddActivityListener(_traces);
    }

    /// <summary>The tags of each.</summary>
    public List<Dictionary<string, object?>> Durations { get; } = [];

    /// <inheritdoc cref="Durations"/>
    public List<Dictionary<string, object?>> Spans { get; } = [];

    public void Dispose()
    {
        _traces.Dispose();
        _meters.Dispose();
        _trace.Dispose();
    }
}
