using System.Diagnostics;

namespace Glo.Common;

/// <summary>One operation's span and duration. The names of its tags are those of OpenTelemetry's database conventions.</summary>
internal sealed class Measurement
{
    private const string OperationTag = "db.operation.name";
    private const string ErrorTag = "error.type";

    private readonly Telemetry _telemetry;
    private readonly string _operation;
    private readonly Activity? _activity;
    private readonly long _start = Stopwatch.GetTimestamp();
    private TagList _tags;
    private string? _error;

    public Measurement(Telemetry telemetry, string operation, DatabaseAddress? database, string? traceParent)
    {
        (_telemetry, _operation) = (telemetry, operation);
        Tag("db.system.name", "glo");
        Tag(OperationTag, operation);
        Tag("db.namespace", database?.Namespace);
        Tag("server.address", database?.Server);
        Tag("server.port", database?.Port);

        // A sampler sees only the tags that a span starts with.
        _activity = telemetry.StartSpan(operation, traceParent, _tags);
    }

    /// <summary>Names the class that the operation is on, if that is a single one.</summary>
    public void NoteClass(string? name) => Tag("db.collection.name", name);

    /// <summary>Takes the class of each object that the operation is on.</summary>
    public void NoteObjects(IEnumerable<string?> classNames)
    {
        var counts = classNames.CountBy(name => name ?? "").ToList();
        NoteClass(counts is [{ Key: not "" } only] ? only.Key : null);

        // Not in the metrics, where each size would be a series of its own.
        int size = counts.Sum(count => count.Value);
        if (size > 1)
        {
            _activity?.SetTag("db.operation.batch.size", size);
        }
    }

    /// <summary>The exception's message stays out, as it may quote stored values.</summary>
    public void Fail(Exception exception) => _error = exception.GetType().FullName;

    public void End()
    {
        var own = new TagList { { OperationTag, _operation } };
        if (_error is not null)
        {
            own.Add(ErrorTag, _error);
            Tag(ErrorTag, _error);
            _activity?.SetStatus(ActivityStatusCode.Error);
        }

        double seconds = Stopwatch.GetElapsedTime(_start).TotalSeconds;
        _telemetry.Duration.Record(seconds, own);
        _telemetry.ClientDuration?.Record(seconds, _tags);
        _activity?.Dispose();
    }

    private void Tag(string name, object? value)
    {
        if (value is not null)
        {
            _tags.Add(name, value);
            _activity?.SetTag(name, value);
        }
    }
}
