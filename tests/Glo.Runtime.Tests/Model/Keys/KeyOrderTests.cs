using Glo.Common;
using Glo.Infrastructure;
using Glo.Model;

namespace Glo.Tests.Indexing;

internal sealed class KeyOrderTests
{
    [Test]
    public void IntegersSortAsNumbers()
    {
        AssertOrder(Samples.Integers<sbyte>(), Codecs.SByte, TypeKind.Int8);
        AssertOrder(Samples.Integers<char>(), Codecs.Char, TypeKind.Char);
        AssertOrder(Samples.Integers<long>(), Codecs.Int64, TypeKind.Int64);
        AssertOrder(Samples.Integers<ulong>(), Codecs.UInt64, TypeKind.UInt64);
        AssertOrder(Samples.Integers<Int128>(), Codecs.Int128, TypeKind.Int128);
        AssertOrder(Samples.Integers<UInt128>(), Codecs.UInt128, TypeKind.UInt128);
        AssertOrder(Samples.BigIntegers, Codecs.BigInteger, TypeKind.BigInt);
    }

    [Test]
    public void AnIntegerHasOneKeyWhateverItsWidth() => Assert.That(
        Samples.Longs.Select(n => KeyOf(n, Codecs.BigInteger, new StoredType(TypeKind.BigInt))),
        Is.EqualTo(Samples.Longs.Select(n => KeyOf(n, Codecs.Int64, new StoredType(TypeKind.Int64)))));

    [Test]
    public void FractionsSortAsTheirComparersDo()
    {
        AssertOrder(Samples.Doubles, Codecs.Double, TypeKind.Double);
        AssertOrder(Samples.Doubles.ConvertAll(n => (float)n), Codecs.Single, TypeKind.Float);
        AssertOrder(Samples.Longs.ConvertAll(n => BitConverter.Int16BitsToHalf((short)n)), Codecs.Half, TypeKind.Half);
        AssertOrder(Samples.Decimals, Codecs.Decimal, TypeKind.Decimal);
    }

    [Test]
    public void TimesAndGuidsSortAsTheirComparersDo()
    {
        AssertOrder(Samples.DateTimes, Codecs.DateTime, TypeKind.DateTime);
        AssertOrder(Samples.DateTimes.ConvertAll(DateOnly.FromDateTime), Codecs.DateOnly, TypeKind.DateOnly);
        AssertOrder(Samples.DateTimes.ConvertAll(TimeOnly.FromDateTime), Codecs.TimeOnly, TypeKind.TimeOnly);
        AssertOrder(Samples.Instants, Codecs.DateTimeOffset, TypeKind.DateTimeOffset);
        AssertOrder(Samples.Longs.ConvertAll(TimeSpan.FromTicks), Codecs.TimeSpan, TypeKind.TimeSpan);
        AssertOrder(Samples.Guids, Codecs.Guid, TypeKind.Guid);
    }

    [Test]
    public void TextSortsOrdinally([Values] bool ignoreCase) => AssertOrder(
        Samples.Strings.ConvertAll(text => text!), Codecs.String, TypeKind.String, ignoreCase
            ? StringComparer.OrdinalIgnoreCase
            : StringComparer.Ordinal, ignoreCase);

    [Test]
    public void FoldingAgreesWithTheRuntimeWhereverTheRuntimeFolds()
    {
        // A host with older Unicode tables folds fewer letters than Glo does, so only this direction holds everywhere.
        var disagreements = Enumerable.Range(0, 0x20000).Where(System.Text.Rune.IsValid).Where(codePoint =>
        {
            string text = char.ConvertFromUtf32(codePoint), upper = text.ToUpperInvariant();
            return upper != text && text.Equals(upper, StringComparison.OrdinalIgnoreCase)
                && CaseFolding.Fold(codePoint) != char.ConvertToUtf32(upper, 0);
        });

        Assert.That(disagreements, Is.Empty);
    }

    [Test]
    public void IdsSortAsIdsAndReadBackFromTheEndOfAKey()
    {
        List<ObjId> ids = [.. Samples.Longs.Select(n => new ObjId(1 + (int)((ulong)n % ObjId.MaxClassId), n & ObjId.MaxCounter))];
        var keys = ids.ConvertAll(id =>
        {
            var key = new ByteWriter();
            key.WriteIdSuffix(id);
            return key.Written.ToArray();
        });

        Assert.That(keys.Order(ByteOrder.Comparer).Select(key => IdKeys.IdOfEntry(key)), Is.EqualTo(ids.Order()));
    }

    private static byte[] KeyOf<T>(T value, ValueCodec<T> codec, StoredType type, bool ignoreCase = false)
    {
        var stored = new ByteReader(new RecordWriter(null!).WriteValue(codec, value, "key").Span);
        var key = new ByteWriter();
        ValueKeys.Write(ref stored, type, ignoreCase, key);
        return key.Written.ToArray();
    }

    private static void AssertOrder<T>(
        List<T> values, ValueCodec<T> codec, TypeKind kind, IComparer<T>? comparer = null, bool ignoreCase = false)
    {
        var keyed = values.ConvertAll(value => (Value: value, Key: KeyOf(value, codec, new StoredType(kind), ignoreCase)));
        var wrong = from left in keyed
                    from right in keyed
                    let order = Math.Sign((comparer ?? Comparer<T>.Default).Compare(left.Value, right.Value))
                    where order != Math.Sign(ByteOrder.Comparer.Compare(left.Key, right.Key))
                        || (order != 0 && left.Key.AsSpan().StartsWith(right.Key))
                    select (left.Value, right.Value);
        Assert.That(wrong.Take(3), Is.Empty);
    }
}
