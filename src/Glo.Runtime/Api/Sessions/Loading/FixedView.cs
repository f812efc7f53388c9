using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>One state that a session keeps reading over several calls.</summary>
internal sealed class FixedView : IDisposable
{
    private readonly ObjectLoader _loader;

    public FixedView(IReadConnection source, ObjectLoader loader, TransactionState transaction)
    {
        Records = source.OpenView();
        WritesAtStart = transaction.WriteCount;
        _loader = loader;
        _loader.FixedViews++;
    }

    public IRecordView Records { get; }

    /// <summary>The session's count of writes when the state was fixed. The view shows no later one.</summary>
    public int WritesAtStart { get; }

    public void Dispose()
    {
        _loader.FixedViews--;
        Records.Dispose();
    }
}
