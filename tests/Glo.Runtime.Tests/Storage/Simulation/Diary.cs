namespace Glo.Tests.Simulation;

internal interface INote
{
    int Key { get; set; }

    string Words { get; set; }

    Blob? Body { get; set; }
}

/// <summary>Two versions of a small program. The second needs a migration.</summary>
internal static partial class Diary
{
    public static Migration Migration => new Migration("title")
        .Discard("Note.Text")
        .ForEach<Second>((old, note) => note.Title = old.Get<string>("Text"));

    [Persistent(Schema = "DiaryOne", Name = "Note")]
    internal sealed partial class First : INote
    {
        [Indexed(Unique = true)] public int Key { get; set; }

        public string Text { get; set; } = "";

        public Blob? Body { get; set; }

        string INote.Words { get => Text; set => Text = value; }
    }

    [Persistent(Schema = "DiaryTwo", Name = "Note")]
    internal sealed partial class Second : INote
    {
        [Indexed(Unique = true)] public int Key { get; set; }

        [Indexed] public string Title { get; set; } = "";

        public Blob? Body { get; set; }

        string INote.Words { get => Title; set => Title = value; }
    }
}
