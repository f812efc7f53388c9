using System.IO.Hashing;

namespace Glo.Benchmarks;

[Persistent]
internal sealed partial class Film
{
    public Blob Reel { get; } = new();
}

/// <summary>Streams a large blob in and out, beside a plain file, and watches the process's memory.</summary>
internal static class BlobSuite
{
    private const int MiB = 1024 * 1024;
    private const long Length = 1024L * MiB;

    public static void Run(WorkFolder folder)
    {
        using var database = GloDatabase.Open(folder.Next(), BenchObjCreator.Instance);
        string path = Path.Combine(folder.Next(), "plain");
        ulong written = 0;
        Console.WriteLine("\nA blob of 1 GiB\n\n| | seconds | most extra memory, MiB |\n| --- | --: | --: |");
        Watch("plain file, written and flushed", () =>
        {
            using var file = File.Create(path);
            written = Fill(file);
            file.Flush(flushToDisk: true);
        });
        Watch("blob, written and stored", () =>
        {
            using var session = database.OpenSession();
            var film = new Film();
            Fill(film.Reel.OpenStream());
            session.Store(film);
        });
        Watch("plain file, read", () => Verify(File.OpenRead(path), written));
        Watch("blob, read", () =>
        {
            using var session = database.OpenSession();
            Verify(session.All<Film>().Single().Reel.OpenStream(), written);
        });
        Watch("blob, deleted", () =>
        {
            using var session = database.OpenSession();
            session.DeleteAll(session.All<Film>());
        });
    }

    private static ulong Fill(Stream stream)
    {
        var hash = new XxHash3();
        byte[] buffer = new byte[64 * 1024];
        new Random(1).NextBytes(buffer);
        for (long done = 0; done < Length; done += buffer.Length)
        {
            BitConverter.TryWriteBytes(buffer, done);
            hash.Append(buffer);
            stream.Write(buffer);
        }

        return hash.GetCurrentHashAsUInt64();
    }

    private static void Verify(Stream stream, ulong expected)
    {
        var hash = new XxHash3();
        using (stream)
        {
            hash.Append(stream);
        }

        if (hash.GetCurrentHashAsUInt64() != expected)
        {
            throw new InvalidOperationException("The bytes that were read are not those that were written.");
        }
    }

    private static void Watch(string work, Action run)
    {
        var (seconds, mebibytes) = Footprint.Of(run);
        Console.WriteLine($"| {work} | {seconds:F1} | {mebibytes} |");
    }
}
