using System.ComponentModel;
using Glo.Api;

namespace Glo.Infrastructure;

/// <summary>Receives the members of an object that is being written.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class RecordWriter
{
    private string _subject = "";
    private string? _member;
    private int _start;
    private int _depth;

    internal RecordWriter(IReferenceSink references) => References = references;

    internal ByteWriter Bytes { get; } = new();

    internal IReferenceSink References { get; }

    /// <summary>Whether the value being written lies within a dependent member.</summary>
    internal bool InDependent { get; private set; }

    /// <summary>If set, receives the members that are no scalars, by where they start.</summary>
    internal Dictionary<int, MemberValue>? Values { get; set; }

    /// <summary>If set, receives the collections and other objects through which the written values can be edited.</summary>
    internal List<object>? Parts { get; set; }

    /// <summary>What is being written, for messages.</summary>
    internal string Subject => _member ?? _subject;

    /// <summary>Writes a member that can be refused, under the name that an error gives.</summary>
    public void Write<T>(ValueCodec<T> codec, T value, string member)
    {
        if (Values is not null && _depth == 0)
        {
            Values[Bytes.Length - _start] = new MemberValue(member, codec, value);
        }

        string? outer = _member;
        _member = member;
        codec.Write(this, value);
        _member = outer;
    }

    /// <summary>Writes a member whose references are to dependent objects.</summary>
    public void WriteDependent<T>(ValueCodec<T> codec, T value, string member)
    {
        bool outer = InDependent;
        InDependent = true;
        Write(codec, value, member);
        InDependent = outer;
    }

    /// <summary>Appends an object's members to <see cref="Bytes"/>, and returns them.</summary>
    internal ReadOnlyMemory<byte> WriteObject(object instance, ClassMapping mapping)
    {
        Begin(mapping.StoredName);
        mapping.Write(instance, this);
        EnsureRoom(0);
        return Bytes.From(_start);
    }

    /// <summary>Appends a value that is part of no object, such as a key to look for, and returns it.</summary>
    internal ReadOnlyMemory<byte> WriteValue<T>(ValueCodec<T> codec, T value, string subject)
    {
        Begin(subject);
        codec.Write(this, value);
        return Bytes.From(_start);
    }

    internal ReadOnlyMemory<byte> WriteBoxed(ValueCodec codec, object value)
    {
        Begin("a value in a query");
        codec.WriteBoxed(this, value);
        return Bytes.From(_start);
    }

    /// <summary>Refuses an oversized object before its bytes are copied.</summary>
    internal void EnsureRoom(long count)
    {
        if (Bytes.Length - _start + count > Limits.ObjectBytes)
        {
            throw new LimitExceededException(
                $"Cannot store {Subject}: an object may take at most {Limits.ObjectBytes >> 20} MiB. Split it into several.");
        }
    }

    internal void EnterEmbedded()
    {
        if (++_depth > Limits.EmbeddedDepth)
        {
            throw new LimitExceededException(
                $"Cannot store {Subject}: embedded values are nested more than {Limits.EmbeddedDepth} deep, or hold "
                + "themselves. Make the type [Persistent]: references may form cycles and chains of any length.");
        }

        EnsureRoom(0);
    }

    internal void LeaveEmbedded() => _depth--;

    internal GloException Refused(string reason) => new($"Cannot store {Subject}: {reason}");

    internal GloException Sliced(Type actual, Type declared, string wayOut) =>
        Refused($"it holds a {TypeNames.Of(actual)}, which would not come back from a {TypeNames.Of(declared)}. {wayOut}");

    private void Begin(string subject)
    {
        _subject = subject;
        _member = null;
        _start = Bytes.Length;
        _depth = 0;
        InDependent = false;
    }
}

/// <summary>A member's name for messages, its codec and its value.</summary>
internal readonly record struct MemberValue(string Member, ValueCodec Codec, object? Value);
