using System.IO.Hashing;

namespace Glo.Api;

/// <summary>Hashes an object's members, so that an edit shows without a copy of them being kept.</summary>
internal static class Fingerprint
{
    private const ulong InexactBit = 1;

    // With a known seed, a value could be crafted beside which edits do not change the hash.
    private static readonly long Seed = Random.Shared.NextInt64();

    public static ulong Of(ReadOnlySpan<byte> members) => XxHash3.HashToUInt64(members, Seed) & ~InexactBit;

    /// <summary>
    /// For an instance that would be written otherwise than it was read, as after a change to a converter. It has no edits
    /// while it has these members, but a store writes it.
    /// </summary>
    public static ulong OfInexact(ReadOnlySpan<byte> members) => Of(members) | InexactBit;

    public static bool IsInexact(ulong fingerprint) => (fingerprint & InexactBit) != 0;

    public static bool Matches(ulong fingerprint, ReadOnlySpan<byte> members) => Of(members) == (fingerprint & ~InexactBit);
}
