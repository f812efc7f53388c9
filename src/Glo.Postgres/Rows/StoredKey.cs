using System.Security.Cryptography;

namespace Glo.Postgres;

/// <summary>A key as the columns of glo_rows have it.</summary>
internal readonly ref struct StoredKey(ReadOnlySpan<byte> key)
{
    /// <summary>Well within what an entry of PostgreSQL's B-tree may take. It is part of the format.</summary>
    public const int HeadLength = 1000;

    public ReadOnlySpan<byte> Head { get; } = key[..Math.Min(key.Length, HeadLength)];

    public ReadOnlySpan<byte> Tail { get; } = key[Math.Min(key.Length, HeadLength)..];

    public byte[] Digest => Tail.IsEmpty ? [] : SHA256.HashData(Tail);
}
