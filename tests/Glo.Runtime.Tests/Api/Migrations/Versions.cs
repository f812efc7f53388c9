namespace Glo.Tests.Schema;

// Each schema here is another version of one program: its classes have the same stored names.
internal static partial class First
{
    internal enum Level
    {
        Low,
        High,
    }

    [Persistent(Schema = "First")]
    internal sealed partial class Person
    {
        [Indexed] public required string Name { get; set; }

        public int Age { get; set; }

        public Level Level { get; set; }

        public List<Place> Places { get; } = [];

        public Person? Boss { get; set; }
    }

    [Embedded(Name = "Place")]
    internal sealed partial record Place(string City);
}

internal static partial class Second
{
    internal enum Level
    {
        Low,
        High,
        Highest,
    }

    /// <summary>Sorts before Person, so the compiler gives it Person's id.</summary>
    [Persistent(Schema = "Second")]
    internal sealed partial class Club;

    [Persistent(Schema = "Second")]
    internal sealed partial class Person
    {
        public Person? Boss { get; set; }

        [Indexed] public int Score { get; set; } = 42;

        public List<Place> Places { get; } = [];

        [Indexed(Unique = true)] public int Age { get; set; }

        public Level Level { get; set; }

        public required string Name { get; set; }

        public string Motto { get; set; } = "say \"ü\"\\";

        public required string Empty { get; set; }

        public string? Unknown { get; set; }

        public double? Ratio { get; set; } = -0.5;

        public decimal Price { get; set; } = 1.50m;

        public Dictionary<string, int> Counts { get; set; } = new() { ["not constant"] = 1 };

        public DateTimeOffset Seen { get; set; }

        public Guid Key { get; set; }

        public required Place Home { get; set; }

        public Club? Club { get; set; }

        public OnDemandList<Club> Former { get; } = [];
    }

    [Embedded(Name = "Place")]
    internal sealed partial record Place(string City)
    {
        public int Floor { get; init; } = 3;
    }
}

internal static partial class Counted
{
    [Persistent(Schema = "CountedA", Name = "Counter")]
    internal sealed partial class Plain;

    [Persistent(Schema = "CountedB", Name = "Counter")]
    internal sealed partial class FromOne
    {
        public int Start { get; set; } = 1;
    }

    [Persistent(Schema = "CountedC", Name = "Counter")]
    internal sealed partial class FromTwo
    {
        [Indexed] public int Start { get; set; } = 2;
    }
}

internal static partial class Lossy
{
    internal enum Level
    {
        High,
        Low,
    }

    [Persistent(Schema = "Lossy")]
    internal sealed partial class Person
    {
        public required string Name { get; set; }

        public short Age { get; set; }

        public Level Level { get; set; }

        public List<First.Place> Places { get; } = [];
    }
}
