using System.Runtime.CompilerServices;
using Glo.Infrastructure;

namespace Glo.Api;

internal sealed class EnumCodec<TEnum, TUnderlying>(ValueCodec<TUnderlying> underlying) : ValueCodec<TEnum>
    where TEnum : struct, Enum
    where TUnderlying : struct
{
    public override void Write(RecordWriter writer, TEnum value) =>
        underlying.Write(writer, Unsafe.BitCast<TEnum, TUnderlying>(value));

    public override TEnum Read(ref RecordReader reader) => Unsafe.BitCast<TUnderlying, TEnum>(underlying.Read(ref reader));
}

internal sealed class NullableCodec<T>(ValueCodec<T> inner) : ValueCodec<T?>
    where T : struct
{
    internal override ValueCodec Inner => inner;

    public override void Write(RecordWriter writer, T? value)
    {
        Codecs.Boolean.Write(writer, value.HasValue);
        if (value is { } present)
        {
            inner.Write(writer, present);
        }
    }

    public override T? Read(ref RecordReader reader) => reader.Bytes.ReadFlag() ? inner.Read(ref reader) : null;
}

/// <summary>A reference type gets the flag of a nullable value, so that the converter never sees null.</summary>
internal sealed class ConvertedCodec<TValue, TStored>(IGloConverter<TValue, TStored> converter, ValueCodec<TStored> stored)
    : ValueCodec<TValue>
{
    internal override bool IsConverted => true;

    public override void Write(RecordWriter writer, TValue value)
    {
        if (!typeof(TValue).IsValueType)
        {
            Codecs.Boolean.Write(writer, value is not null);
            if (value is null)
            {
                return;
            }
        }

        var converted = converter.ToStored(value);
        if (writer.Parts is null)
        {
            stored.Write(writer, converted);
        }
        else
        {
            WriteWithParts(writer, value, converted);
        }
    }

    public override TValue Read(ref RecordReader reader)
    {
        reader.MayBeInexact = true;
        return typeof(TValue).IsValueType || reader.Bytes.ReadFlag() ? FromStored(stored.Read(ref reader)) : default!;
    }

    private void WriteWithParts(RecordWriter writer, TValue value, TStored converted)
    {
        // A value that the converter gives to every object is a constant, such as a member of a class used as an enum.
        var parts = writer.Parts!;
        if (!typeof(TValue).IsValueType && value is not (string or Uri or Version)
            && !ReferenceEquals(value, converter.FromStored(converted)))
        {
            parts.Add(value!);
        }

        // The program cannot hold what the converter makes anew each time.
        bool isTemporary = typeof(TStored).IsValueType || converted is string
            || !ReferenceEquals(converted, converter.ToStored(value));
        writer.Parts = isTemporary ? null : parts;
        stored.Write(writer, converted);
        writer.Parts = parts;
    }

    private TValue FromStored(TStored value)
    {
        try
        {
            return converter.FromStored(value);
        }
        catch (Exception exception) when (exception is not GloException)
        {
            throw new GloException(
                $"{converter.GetType().Name} cannot convert a stored value: {exception.Message} "
                + "Make it accept all that it once wrote.",
                exception);
        }
    }
}

/// <summary>Writes the parts of a key to look for. Keys are never read back: the index leads to the object.</summary>
internal sealed class CompositeKeyCodec<TKey>(Action<RecordWriter, TKey> write) : ValueCodec<TKey>
{
    public override void Write(RecordWriter writer, TKey value) => write(writer, value);

    public override TKey Read(ref RecordReader reader) => throw new NotSupportedException();
}
