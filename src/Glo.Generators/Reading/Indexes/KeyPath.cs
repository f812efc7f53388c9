namespace Glo.Generators.Reading.Indexes;

/// <summary>A resolved part of an index, with the number of collections on its way, or the reason that it is none.</summary>
internal sealed record KeyPath(KeyPart Part, int Collections, bool IsText, (string Reason, string WayOut)? Failure)
{
    /// <summary>Takes any key, so that the uses of a broken index add no errors to its own.</summary>
    public static KeyPath Unknown { get; } = new(new KeyPart("", "object?", "null", Visibility.Public), 0, false, null);

    public static KeyPath Failed(string reason, string wayOut) => Unknown with { Failure = (reason, wayOut) };
}
