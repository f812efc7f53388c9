namespace Glo.Storage;

/// <summary>A file on a failing disk. Unreadable pages are returned as zeros, which no checksum accepts.</summary>
internal sealed class FailingFile(IFile file) : IFile
{
    public long Length
    {
        get => file.Length;
        set => throw new NotSupportedException();
    }

    public int Read(Span<byte> buffer, long offset)
    {
        try
        {
            return file.Read(buffer, offset);
        }
        catch (IOException) when (buffer.Length > Extent.PageSize)
        {
            int half = Extent.PagesFor(buffer.Length) / 2 * Extent.PageSize;
            return Read(buffer[..half], offset) + Read(buffer[half..], offset + half);
        }
        catch (IOException)
        {
            buffer.Clear();
            return buffer.Length;
        }
    }

    public void Write(ReadOnlySpan<byte> bytes, long offset) => throw new NotSupportedException();

    public void Flush() => throw new NotSupportedException();

    public void Dispose() => file.Dispose();
}
