namespace Glo.Common;

/// <summary>Counts the work of a long operation, reports it now and then, and ends it when it is cancelled.</summary>
internal sealed class ProgressMeter(IProgress<GloProgress>? progress, CancellationToken token)
{
    private const int ReportsPerStage = 100;

    private string _stage = "";
    private long _done, _total, _reported;

    public CancellationToken Token => token;

    public void Begin(string stage, long total) => Show(stage, done: 0, total);

    /// <summary>Reports a given position, such as one that another process has sent.</summary>
    public void Show(string stage, long done, long total)
    {
        (_stage, _done, _total) = (stage, done, total);
        Report();
    }

    public void Advance(long count)
    {
        token.ThrowIfCancellationRequested();
        _done = Math.Min(_done + count, _total);
        if (_done > _reported && (_done == _total || _done - _reported > _total / ReportsPerStage))
        {
            Report();
        }
    }

    private void Report()
    {
        token.ThrowIfCancellationRequested();
        _reported = _done;
        progress?.Report(new GloProgress(_stage, _done, _total));
    }
}
