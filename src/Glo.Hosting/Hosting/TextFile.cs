using System.Text;

namespace Glo.Hosting;

/// <summary>Opens a text file that a person saved, in whichever encoding that was.</summary>
internal static class TextFile
{
    /// <summary>
    /// A byte order mark decides, and then the encoding that is given. Else it is UTF-16 if every other byte is mostly 0,
    /// UTF-8 if it is mostly valid as that, and otherwise Windows-1252.
    /// </summary>
    /// <exception cref="GloException">The file cannot be read.</exception>
    public static StreamReader Open(string path, Encoding? given = null)
    {
        FileStream? file = null;
        try
        {
            file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            if (!file.CanSeek)
            {
                throw new IOException("It is a pipe or a device. Save it to a file.");
            }

            var (detected, start) = Detect(file);
            var encoding = start > 0 ? detected : given ?? detected;
            file.Position = start;
            var reader = new StreamReader(file, encoding, detectEncodingFromByteOrderMarks: false, 64 * 1024);
            file = null;    // The reader owns the file now.
            return reader;
        }
        catch (Exception exception) when (StoreErrors.IsDiskFailure(exception))
        {
            bool isMissing = exception is FileNotFoundException or DirectoryNotFoundException;
            string message = isMissing ? $"There is no file '{Path.GetFullPath(path)}'. Check the path."
                : Directory.Exists(path) ? $"'{path}' is a folder. Give a file."
                : $"Cannot read '{path}': {exception.Message}";
            throw new GloException(message, exception);
        }
        finally
        {
            file?.Dispose();
        }
    }

    /// <summary>The whole text of a file that cannot be long.</summary>
    public static string Read(string path, int maxBytes) => Read(path, maxBytes, given: null, out _);

    public static string Read(string path, int maxBytes, Encoding? given, out bool isGuessed)
    {
        using var reader = Open(path, given);
        isGuessed = given is null && reader.CurrentEncoding.IsSingleByte;
        try
        {
            return reader.BaseStream.Length <= maxBytes
                ? reader.ReadToEnd()
                : throw new LimitExceededException(
                    $"'{path}' has more than {maxBytes} bytes, which is the limit for such a file.");
        }
        catch (DecoderFallbackException exception)
        {
            throw NotText(path, exception);
        }
    }

    public static GloException NotText(string path, DecoderFallbackException cause) =>
        new($"'{path}' has bytes that are no text in its encoding. Save it again as UTF-8.", cause);

    private static (Encoding Encoding, int Start) Detect(FileStream file)
    {
        byte[] buffer = new byte[64 * 1024];
        var head = buffer.AsSpan(0, file.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false));
        int evenZeros = Enumerable.Range(0, head.Length).Count(i => i % 2 == 0 && buffer[i] == 0);
        int oddZeros = head.Count((byte)0) - evenZeros;
        return head switch
        {
            [0xFF, 0xFE, 0, 0, ..] =>
                (new UTF32Encoding(bigEndian: false, byteOrderMark: false, throwOnInvalidCharacters: true), 4),
            [0xFF, 0xFE, ..] => (Utf16(isBigEndian: false), 2),
            [0xFE, 0xFF, ..] => (Utf16(isBigEndian: true), 2),
            [0xEF, 0xBB, 0xBF, ..] => (new UTF8Encoding(false, throwOnInvalidBytes: true), 3),
            _ when Math.Abs(evenZeros - oddZeros) > head.Length / 16 => (Utf16(isBigEndian: evenZeros > oddZeros), 0),
            _ when IsUtf8(file) => (new UTF8Encoding(false, throwOnInvalidBytes: true), 0),
            _ => (CodePagesEncodingProvider.Instance.GetEncoding(1252)!, 0),
        };

        static Encoding Utf16(bool isBigEndian) =>
            new UnicodeEncoding(isBigEndian, byteOrderMark: false, throwOnInvalidBytes: true);
    }

    /// <summary>
    /// A file that has more UTF-8 beyond ASCII than bad bytes is damaged UTF-8, and fails as that when it is read.
    /// </summary>
    private static bool IsUtf8(FileStream file)
    {
        const char Bad = '\uFFFF';
        var marking = Encoding.GetEncoding("utf-8", EncoderFallback.ExceptionFallback, new DecoderReplacementFallback($"{Bad}"));
        long good = 0, bad = 0;
        file.Position = 0;
        using var reader = new StreamReader(file, marking, detectEncodingFromByteOrderMarks: false, leaveOpen: true);
        char[] buffer = new char[4096];
        while (!reader.EndOfStream)
        {
            var text = buffer.AsSpan(0, reader.Read(buffer));
            if (Ascii.IsValid(text))
            {
                continue;
            }

            bad += text.Count(Bad);
            foreach (char letter in text)
            {
                if (letter != Bad && !char.IsAscii(letter))
                {
                    good++;
                }
            }
        }

        return good >= bad;
    }
}
