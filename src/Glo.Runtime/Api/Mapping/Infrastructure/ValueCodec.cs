using System.ComponentModel;

namespace Glo.Infrastructure;

/// <summary>Writes and reads the values of one type.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class ValueCodec
{
    private protected ValueCodec()
    {
    }

    internal abstract Type ValueType { get; }

    /// <summary>For a nullable, a list, a set or a dictionary, the codec of what it holds.</summary>
    internal virtual ValueCodec? Inner => null;

    internal virtual ValueCodec? KeyCodec => null;

    /// <summary>Whether a converter stands between the program's value and the stored one.</summary>
    internal virtual bool IsConverted => false;

    internal virtual IReadOnlyList<MemberHandle> EmbeddedMembers => [];

    internal abstract void WriteBoxed(RecordWriter writer, object? value);

    internal abstract object? ReadBoxed(ref RecordReader reader);
}

/// <inheritdoc/>
/// <typeparam name="T">The type. A codec of a reference type also handles null.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class ValueCodec<T> : ValueCodec
{
    private protected ValueCodec()
    {
    }

    internal sealed override Type ValueType => typeof(T);

    /// <summary>Appends a value to a record.</summary>
    public abstract void Write(RecordWriter writer, T value);

    /// <summary>Reads the next value of a record.</summary>
    public abstract T Read(ref RecordReader reader);

    internal sealed override void WriteBoxed(RecordWriter writer, object? value) => Write(writer, (T)value!);

    internal sealed override object? ReadBoxed(ref RecordReader reader) => Read(ref reader);
}
