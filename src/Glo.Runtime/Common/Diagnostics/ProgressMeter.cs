namespace Glo.Common;

/// <summary>Counts the work of a long operation, reports it now and then, and ends it when it is cancelled.</summary>
internal sealed class ProgressMeter(IProgress<GloProgress>? progress, CancellationToken token)
{
    private const int ReportsPerStage = 100;

    private string _stage = "";
    private long _done, _total, _reported;

    public CancellationToken Token => token;

    public void Begin(string stage, long total)
    {
        (_stage, _done, _total) = (stage, 0, total);
        Report();
    }

    /// <summary>Passes on what another process reports.</summary>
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
        progress?.Report(new GloProgress(_stage, _reported = _done, _total));
    }
}
