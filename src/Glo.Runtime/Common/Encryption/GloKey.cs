using System.Security.Cryptography;
using System.Text;

namespace Glo;

/// <summary>What unlocks an encrypted database. Without it nothing stored can be read, by anyone.</summary>
public sealed class GloKey
{
    private const int KeyLength = 32;

    /// <summary>What OWASP recommends for PBKDF2 with SHA-256.</summary>
    private const int PassphraseRounds = 600_000;

    private readonly byte[] _secret;
    private readonly GloKey[] _otherForms;

    internal GloKey(byte[] secret, int rounds, params GloKey[] otherForms) =>
        (_secret, Rounds, _otherForms) = (secret, rounds, otherForms);

    /// <summary>The PBKDF2 rounds for a new database. A key of random bytes needs none.</summary>
    internal int Rounds { get; }

    internal ReadOnlySpan<byte> Secret => _secret;

    /// <summary>The keys to try on a database. The first release took a passphrase in whichever form it was typed.</summary>
    internal IEnumerable<GloKey> Forms => _otherForms.Prepend(this);

    /// <summary>Makes a key from 32 random bytes.</summary>
    /// <exception cref="ArgumentException">There are more or fewer.</exception>
    public static GloKey FromBytes(ReadOnlySpan<byte> key) => key.Length == KeyLength
        ? new GloKey(key.ToArray(), rounds: 0)
        : throw new ArgumentException(
            $"A key has {KeyLength} bytes, not {key.Length}. For text, use FromPassphrase.", nameof(key));

    /// <summary>
    /// Makes a key from text. Opening a database with it takes a fraction of a second longer, to slow down guessing.
    /// Composed and decomposed Unicode are the same passphrase.
    /// </summary>
    /// <exception cref="ArgumentException">The text is empty.</exception>
    public static GloKey FromPassphrase(string passphrase)
    {
        ArgumentException.ThrowIfNullOrEmpty(passphrase);
        string[] forms = Ascii.IsValid(passphrase)
            ? [passphrase]
            : [Normalization.Compose(passphrase), passphrase, Normalization.Decompose(passphrase)];
        byte[][] secrets = [.. forms.Distinct().Select(Encoding.UTF8.GetBytes)];
        return new GloKey(secrets[0], PassphraseRounds, [.. secrets[1..].Select(other => new GloKey(other, PassphraseRounds))]);
    }

    internal byte[] Derive(byte[] salt, int rounds) => rounds == 0
        ? HKDF.DeriveKey(HashAlgorithmName.SHA256, _secret, KeyLength, salt)
        : Rfc2898DeriveBytes.Pbkdf2(_secret, salt, rounds, HashAlgorithmName.SHA256, KeyLength);
}
