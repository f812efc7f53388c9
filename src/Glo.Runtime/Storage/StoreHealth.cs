namespace Glo.Storage;

/// <summary>
/// Whether the store may still write. After a failed flush the system may have dropped the unwritten pages and yet report
/// the next flush as a success, so nothing more is acknowledged until the files are opened and read again.
/// </summary>
internal sealed class StoreHealth
{
    private volatile Exception? _failure;
    private volatile bool _isClosed;

    public Exception? Failure => _failure;

    public bool IsClosed => _isClosed;

    public void Fail(Exception cause) => Interlocked.CompareExchange(ref _failure, cause, null);

    /// <summary>Flushes a file. A failure ends all writing.</summary>
    public void Flush(IFile file)
    {
        try
        {
            file.Flush();
        }
        catch (Exception exception)
        {
            Fail(exception);
            throw;
        }
    }

    public void Close() => _isClosed = true;

    public void ThrowIfFailed()
    {
        if (_failure is { } cause)
        {
            string reason = cause is FileLostException ? cause.Message : $"a flush failed: {cause.Message}";
            throw new GloException($"The database takes no more commits, because {reason} Close it and open it again.", cause);
        }
    }

    public void ThrowUnlessWritable()
    {
        if (_isClosed)
        {
            throw StoreErrors.Closed();
        }

        ThrowIfFailed();
    }
}
