namespace Glo.Tests.Maintenance;

/// <summary>A database with indexes, references, lazy collections and blobs, and a way to compare it whole.</summary>
internal static class Library
{
    public const string Secret = "the merger closes on Friday";

    public static void Fill(GloDatabase database, int albums)
    {
        using var session = database.OpenSession();
        var playlist = new Playlist { Name = Secret };
        foreach (int[] chunk in Enumerable.Range(0, albums).Chunk(20))
        {
            Album[] stored = [.. chunk.Select(i => Album.Of($"{Secret} {i}", $"first of {i}", $"second of {i}"))];
            session.StoreAll(stored);
            playlist.Queue.Add(stored[0].Tracks[0]);
            session.Store(playlist);
        }

        session.Store(
            new Document { Body = new Blob(System.Text.Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat(Secret, 400)))) });
    }

    public static List<string> Read(GloDatabase database)
    {
        using var session = database.OpenSession();
        return
        [
            .. session.All<Album>().ByTitle.Select(Describe),
            .. session.All<Artist>().ByName.Select(artist => artist.Name),
            .. session.All<Playlist>().Select(playlist => string.Join(' ', playlist.Queue.Select(track => track.Name))),
            .. session.All<Document>().Select(document => Convert.ToBase64String(document.Body!.ToArray())),
        ];
    }

    public static string Describe(Album album) =>
        $"{album.ObjId} {album.Title} {album.Artist?.Name} {string.Join(' ', album.Tracks.Select(track => track.Name))}";
}
