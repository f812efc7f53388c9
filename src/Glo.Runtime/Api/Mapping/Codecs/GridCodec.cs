using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Glo.Infrastructure;

namespace Glo.Api;

/// <summary>An array of several dimensions: the header, each dimension's length, then the elements row by row.</summary>
internal sealed class GridCodec<TArray, T>(ValueCodec<T> element) : ValueCodec<TArray?>
    where TArray : class
{
    public override void Write(RecordWriter writer, TArray? value)
    {
        if (value is not Array array)
        {
            default(CollectionHeader).Write(writer.Bytes);
            return;
        }

        if (array.GetType() != typeof(TArray))
        {
            throw writer.Sliced(array.GetType(), typeof(TArray), "Copy it into an array of the member's type.");
        }

        writer.Parts?.Add(array);
        writer.EnsureRoom(array.LongLength);
        new CollectionHeader(CollectionKind.Grid, array.Length).Write(writer.Bytes);
        for (int dimension = 0; dimension < array.Rank; dimension++)
        {
            if (array.GetLowerBound(dimension) != 0)
            {
                throw writer.Refused("its array does not start at index 0. Copy it into one that does.");
            }

            writer.Bytes.WriteUnsigned((ulong)array.GetLength(dimension));
        }

        foreach (var item in ElementsOf(array))
        {
            element.Write(writer, item);
        }
    }

    public override TArray? Read(ref RecordReader reader)
    {
        var header = CollectionHeader.Read(ref reader.Bytes);
        if (header.Kind == CollectionKind.Null)
        {
            return null;
        }

        int[] lengths = new int[typeof(TArray).GetArrayRank()];
        double count = 1;
        for (int dimension = 0; dimension < lengths.Length; dimension++)
        {
            lengths[dimension] = (int)reader.Bytes.ReadAtMost((ulong)Array.MaxLength);
            count *= lengths[dimension];
        }

        if (header.Kind != CollectionKind.Grid || count != header.Count)
        {
            throw HashedCollections.WrongKind();
        }

        var array = Array.CreateInstanceFromArrayType(typeof(TArray), lengths);
        foreach (ref var item in ElementsOf(array))
        {
            item = element.Read(ref reader);
        }

        return (TArray)(object)array;
    }

    private static Span<T> ElementsOf(Array array) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(array)), array.Length);
}
