using System.ComponentModel;

namespace Glo.Infrastructure;

/// <summary>The codec of an embedded type: a flag for null, then its members.</summary>
/// <typeparam name="T">The embedded type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class EmbeddedCodec<T> : ValueCodec<T>
{
    /// <summary>For generated code.</summary>
    protected EmbeddedCodec()
    {
    }

    internal sealed override IReadOnlyList<MemberHandle> EmbeddedMembers => field ??= ListMembers();

    /// <summary>Whether all stored members are read-only, so that a value cannot be edited in place.</summary>
    protected virtual bool IsImmutable => false;

    /// <inheritdoc/>
    public sealed override void Write(RecordWriter writer, T value)
    {
        if (value is null)
        {
            writer.Bytes.WriteByte(0);
            return;
        }

        if (!typeof(T).IsValueType && value.GetType() != typeof(T))
        {
            throw writer.Sliced(value.GetType(), typeof(T), "Make both [Persistent] classes, or give the member that type.");
        }

        if (!typeof(T).IsValueType && writer.Parts is { } parts && !IsImmutable)
        {
            parts.Add(value);
        }

        writer.Bytes.WriteByte(1);
        writer.EnterEmbedded();
        WriteMembers(writer, value);
        writer.LeaveEmbedded();
    }

    /// <inheritdoc/>
    public sealed override T Read(ref RecordReader reader)
    {
        if (!reader.Bytes.ReadFlag())
        {
            return default!;
        }

        if (++reader.Depth > Limits.EmbeddedDepth)
        {
            ByteReader.Malformed("values that are nested too deeply");
        }

        var value = ReadMembers(ref reader);
        reader.Depth--;
        return value;
    }

    /// <summary>Writes the stored members, those of base types first.</summary>
    protected abstract void WriteMembers(RecordWriter writer, T value);

    /// <summary>Makes a value from its stored members, without running a constructor.</summary>
    protected abstract T ReadMembers(ref RecordReader reader);

    /// <summary>The members that a lambda can use, with those of base types.</summary>
    protected abstract MemberHandle[] ListMembers();
}
