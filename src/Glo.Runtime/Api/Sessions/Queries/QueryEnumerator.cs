namespace Glo.Api;

/// <summary>
/// Translates a query at the first move, which may have to wait, and then enumerates its objects or its report.
/// </summary>
internal sealed class QueryEnumerator<T>(Func<Call, ValueTask<ResultEnumerator<T>>> start, CancellationToken token)
    : ResultEnumerator<T>(token)
{
    private ResultEnumerator<T>? _results;
    private bool _hasEnded;

    public override void Dispose()
    {
        _hasEnded = true;
        _results?.Dispose();
    }

    public override bool TryAdvance() => _results is not null && Take(_results.TryAdvance());

    public override async ValueTask<bool> FetchAsync(Call call)
    {
        if (_hasEnded)
        {
            return false;
        }

        _results ??= await start(call).ConfigureAwait(false);
        return Take(await _results.FetchAsync(call).ConfigureAwait(false));
    }

    private bool Take(bool hasMoved)
    {
        Current = _results!.Current;
        return hasMoved;
    }
}

/// <summary>Enumerates a report from a view of its own, so that the loop may store and delete.</summary>
internal sealed class ReportEnumerator<T>(
    SessionReads reads, FixedView? view, ReportReader report, IncludePath[] includes)
        : ResultEnumerator<T>(default)
{
    private readonly List<T> _results = [];
    private FixedView? _view = view;
    private bool _hasEnded;
    private int _next;

    public override void Dispose()
    {
        _hasEnded = true;
        Interlocked.Exchange(ref _view, null)?.Dispose();
    }

    public override bool TryAdvance()
    {
        if (_next == _results.Count)
        {
            return false;
        }

        Current = _results[_next++];
        return true;
    }

    public override async ValueTask<bool> FetchAsync(Call call)
    {
        _results.Clear();
        _next = 0;
        if (_hasEnded)
        {
            return false;
        }

        try
        {
            _view ??= reads.OpenFixed(call);
            if (!await report.ReadAsync(reads, _view, _results, batches: 1, call).ConfigureAwait(false))
            {
                Dispose();
            }

            await IncludePath.LoadAsync(includes, _results, call).ConfigureAwait(false);
            return TryAdvance();
        }
        catch
        {
            // A stage that has failed may have lost rows, so the report cannot go on.
            _results.Clear();
            Dispose();
            throw;
        }
    }
}
