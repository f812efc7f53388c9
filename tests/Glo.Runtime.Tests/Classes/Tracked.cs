using System.Text;

namespace Glo.Tests;

/// <summary>Has one of each kind of part through which a program can edit it without holding it.</summary>
[Persistent]
internal sealed partial class Workbench
{
    public List<int> List { get; set; } = [];

    public int[] Array { get; set; } = [0];

    public byte[] Bytes { get; set; } = [0];

    public int[,] Grid { get; set; } = new int[1, 1];

    public Dictionary<string, HashSet<int>> Nested { get; set; } = new() { ["key"] = [] };

    public Outline Outline { get; set; } = new();

    public Address Address { get; set; } = Nowhere;

    public Blob Blob { get; set; } = new();

    public OnDemandList<Account> Lazy { get; } = [];

    [Converter(typeof(NotesConverter))] public StringBuilder Notes { get; set; } = new();

    [Transient] public Account? Aside { get; set; }

    private static Address Nowhere { get; } = new(null, null!);
}

internal sealed class NotesConverter : IGloConverter<StringBuilder, string>
{
    public string ToStored(StringBuilder value) => value.ToString();

    public StringBuilder FromStored(string stored) => new(stored);
}

[Persistent]
internal sealed partial class Season
{
    [Dependent] public List<Ticket> Tickets { get; } = [];

    public Ticket? Sample { get; set; }
}

internal sealed record Grade(string Name)
{
    public static Grade Good { get; } = new("good");
}

/// <summary>Does not give back what it was given: it trims, shares one value between all objects, and refuses another.</summary>
internal sealed class GradeConverter : IGloConverter<Grade, string>
{
    public string ToStored(Grade value) => value.Name;

    public Grade FromStored(string stored) => stored.Trim() switch
    {
        "good" => Grade.Good,
        "unreadable" => throw new FormatException("No such grade."),
        var name => new Grade(name),
    };
}

[Persistent]
internal sealed partial class Exam
{
    [Converter(typeof(GradeConverter))] public Grade Grade { get; set; } = Grade.Good;

    public Exam? Resit { get; set; }
}

[Persistent]
internal sealed partial class Gallery
{
    [OnDelete(DeleteRule.SetNull)] public List<OnDemand<Artist>> Guests { get; } = [];

    public List<Exhibit> Exhibits { get; } = [];
}

[Embedded]
internal sealed partial class Exhibit
{
    public Blob Image { get; } = new([1]);

    [OnDelete(DeleteRule.SetNull)] public Artist? By { get; set; }
}
