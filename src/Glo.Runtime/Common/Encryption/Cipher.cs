using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Security.Cryptography;

namespace Glo.Common;

/// <summary>
/// AES-256-GCM under a random data key, which the header holds encrypted with the user's key. Nonces count up from a random
/// 96-bit start that is drawn at each open. Nothing on disk decides them, so neither a crash nor a restored copy repeats one.
/// </summary>
internal sealed class Cipher : IDisposable
{
    /// <summary>A nonce and a tag.</summary>
    public const int SealSize = NonceSize + TagSize;

    private const int NonceSize = 12;
    private const int TagSize = 16;
    private const int KeySize = 32;
    private const int MaxRounds = 100_000_000;

    private readonly byte[] _key;
    private readonly UInt128 _firstNonce = BinaryPrimitives.ReadUInt128LittleEndian(RandomNumberGenerator.GetBytes(16));
    private readonly ConcurrentBag<AesGcm> _idle = [];
    private long _count;

    private Cipher(byte[] key) => _key = key;

    /// <summary>The key record of a new database: the rounds, a salt and a sealed data key. Empty without a user's key.</summary>
    public static byte[] CreateKeyRecord(GloKey? key)
    {
        if (key is null)
        {
            return [];
        }

        byte[] salt = RandomNumberGenerator.GetBytes(KeySize), dataKey = RandomNumberGenerator.GetBytes(KeySize);
        byte[] seal = new byte[SealSize];
        using var wrapper = new Cipher(key.Derive(salt, key.Rounds));
        wrapper.Encrypt(dataKey, seal, salt);
        var record = new ByteWriter();
        record.WriteUnsigned((ulong)key.Rounds);
        record.WriteRaw([.. salt, .. seal, .. dataKey]);
        return record.Written.ToArray();
    }

    public static Cipher WithRandomKey() => new(RandomNumberGenerator.GetBytes(KeySize));

    /// <summary>Null for a database that is not encrypted.</summary>
    /// <exception cref="WrongKeyException">The key does not fit.</exception>
    public static Cipher? Unlock(byte[] keyRecord, GloKey? key, string folder)
    {
        if (keyRecord.Length == 0)
        {
            return key is null ? null : throw new WrongKeyException(
                $"The database in '{folder}' is not encrypted, but a key was given. "
                + "Open it without one, and make an encrypted copy with CopyTo.");
        }

        if (key is null)
        {
            throw new WrongKeyException($"The database in '{folder}' is encrypted. Give its key: to open it, in GloOptions.Key.");
        }

        var record = new ByteReader(keyRecord);
        int rounds = (int)record.ReadAtMost(MaxRounds);
        byte[] salt = record.ReadRaw(KeySize).ToArray(), seal = record.ReadRaw(SealSize).ToArray();
        var wrapped = record.ReadRaw(KeySize);
        foreach (var form in key.Forms)
        {
            byte[] dataKey = wrapped.ToArray();
            using var wrapper = new Cipher(form.Derive(salt, rounds));
            if (wrapper.TryDecrypt(dataKey, seal, salt))
            {
                return new Cipher(dataKey);
            }
        }

        throw new WrongKeyException(
            $"The key does not unlock the database in '{folder}'. "
            + $"Give the {(rounds == 0 ? "32 bytes" : "passphrase")} that it was made with.");
    }

    /// <summary>Encrypts in place. The context is not stored, but must be the same to decrypt.</summary>
    public void Encrypt(Span<byte> bytes, Span<byte> seal, ReadOnlySpan<byte> context)
    {
        BinaryPrimitives.WriteUInt128LittleEndian(seal, _firstNonce + (ulong)Interlocked.Increment(ref _count));
        var aes = Rent();
        aes.Encrypt(seal[..NonceSize], bytes, bytes, seal[NonceSize..SealSize], context);
        _idle.Add(aes);
    }

    public bool TryDecrypt(Span<byte> bytes, ReadOnlySpan<byte> seal, ReadOnlySpan<byte> context)
    {
        var aes = Rent();
        try
        {
            aes.Decrypt(seal[..NonceSize], bytes, seal[NonceSize..SealSize], bytes, context);
            return true;
        }
        catch (AuthenticationTagMismatchException)
        {
            return false;
        }
        finally
        {
            _idle.Add(aes);
        }
    }

    public void Dispose()
    {
        while (_idle.TryTake(out var aes))
        {
            aes.Dispose();
        }
    }

    /// <summary><see cref="AesGcm"/> is not thread-safe, so the instances are pooled.</summary>
    private AesGcm Rent() => _idle.TryTake(out var aes) ? aes : new AesGcm(_key, TagSize);
}
