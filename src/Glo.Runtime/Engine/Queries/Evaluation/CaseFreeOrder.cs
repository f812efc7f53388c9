using System.IO.Hashing;
using System.Text;
using Glo.Model;

namespace Glo.Engine;

/// <summary>Compares stored texts by the keys that an index which ignores case has for them. One caller at a time.</summary>
internal sealed class CaseFreeOrder : IComparer<Encoded>, IEqualityComparer<Encoded>
{
    private readonly ByteWriter _left = new(64), _right = new(64);
    private readonly long _seed = Random.Shared.NextInt64();

    /// <summary>Null stands for the default comparer.</summary>
    public static IEqualityComparer<T>? If<T>(bool ignoreCase) => ignoreCase ? new CaseFreeOrder() as IEqualityComparer<T> : null;

    public int Compare(Encoded x, Encoded y) => KeyOf(x, _left).SequenceCompareTo(KeyOf(y, _right));

    public bool Equals(Encoded x, Encoded y) =>
        x.Text.IsAscii && y.Text.IsAscii ? Ascii.EqualsIgnoreCase(x.Text.Bytes, y.Text.Bytes) : Compare(x, y) == 0;

    public int GetHashCode(Encoded obj) => (int)XxHash3.HashToUInt64(KeyOf(obj, _left), _seed);

    private static ReadOnlySpan<byte> KeyOf(Encoded text, ByteWriter key)
    {
        key.Clear();
        key.WriteTextKey(text.Text, ignoreCase: true);
        return key.Written;
    }
}
