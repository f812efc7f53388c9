namespace Glo.Tests;

[Persistent]
internal sealed partial class Artist
{
    [Indexed(Unique = true, IgnoreCase = true)] public required string Name { get; set; }

    public int Fans { get; set; }
}

[Persistent]
[CompositeIndex("YearTitle", nameof(Year), nameof(Title))]
internal sealed partial class Album
{
    [Indexed] public required string Title { get; set; }

    public int Year { get; set; }

    public required Artist Artist { get; set; }

    [Dependent] public List<Track> Tracks { get; } = [];

    public OnDemand<Album> Sequel { get; set; }

    [Transient] public string Mood { get; set; } = "calm";

    public static Album Of(string title, params string[] tracks)
    {
        var album = new Album { Title = title, Artist = new Artist { Name = $"Artist of {title}" } };
        album.Tracks.AddRange(tracks.Select(name => new Track { Name = name }));
        return album;
    }
}

[Persistent]
internal sealed partial class Track
{
    public required string Name { get; set; }

    [Dependent] public Lyrics? Lyrics { get; set; }
}

[Persistent]
internal sealed partial class Lyrics
{
    public string Text { get; set; } = "";
}

[Persistent]
internal sealed partial class Review
{
    [OnDelete(DeleteRule.Cascade)] public required Album Album { get; set; }

    [OnDelete(DeleteRule.SetNull)] public Artist? Author { get; set; }

    public string Text { get; set; } = "";
}

[Persistent]
internal sealed partial class Playlist
{
    public string Name { get; set; } = "";

    [OnDelete(DeleteRule.SetNull)] public OnDemandList<Track> Queue { get; set; } = [];

    public OnDemandSet<Artist> Favourites { get; } = [];

    [Dependent] public OnDemandList<Lyrics> Notes { get; } = [];
}

[Persistent]
internal sealed partial class Festival
{
    [OnDelete(DeleteRule.SetNull)] public List<Artist> LineUp { get; set; } = [];

    [OnDelete(DeleteRule.SetNull)] public Dictionary<string, Artist> Stages { get; set; } = [];

    [OnDelete(DeleteRule.SetNull)] public Dictionary<Artist, int> Fees { get; set; } = [];

    [OnDelete(DeleteRule.SetNull)] public OnDemand<Artist> Headliner { get; set; }

    public List<Slot> Slots { get; set; } = [];
}

[Embedded]
internal sealed partial class Slot
{
    public int Hour { get; set; }

    [OnDelete(DeleteRule.SetNull)] public Artist? Guest { get; set; }

    public Artist? Host { get; set; }

    [Dependent] public Lyrics? Script { get; set; }
}
