namespace Glo.Tests.Schema;

// Three versions of one program. The second only adds, renames, widens and moves; the third needs a migration.
internal static partial class Shop1
{
    internal enum Tier : byte
    {
        Basic,
        Gold,
    }

    [Persistent(Schema = "Shop1")]
    internal sealed partial class Client
    {
        [Indexed(Unique = true)] public required string Name { get; set; }

        [Indexed] public short Visits { get; set; }

        public float Rating { get; set; }

        public Tier Tier { get; set; }

        public HashSet<int> Codes { get; set; } = [];

        public List<Home> Homes { get; set; } = [];

        public Blob? Photo { get; set; }

        [OnDelete(DeleteRule.SetNull)] public Client? Sponsor { get; set; }

        public OnDemandList<Supplier> Favourites { get; } = [];
    }

    [Persistent(Schema = "Shop1")]
    internal sealed partial class Supplier
    {
        public required string Name { get; set; }

        [Indexed] public int Debt { get; set; }
    }

    [Embedded]
    internal sealed partial record Home(string Town, byte Floor);
}

internal static partial class Shop2
{
    internal enum Tier
    {
        Basic,
        [FormerName("Gold")] Premium,
        Trial,
    }

    [Persistent(Schema = "Shop2")]
    internal abstract partial class Party
    {
        [Indexed(Unique = true)] public required string Name { get; set; }

        public string Country { get; set; } = "CH";
    }

    [Persistent(Schema = "Shop2")]
    [FormerName("Client")]
    internal partial class Customer : Party
    {
        public OnDemandSet<Customer> Friends { get; } = [];

        [FormerName("Favourites")] public OnDemandList<Party> Contacts { get; } = [];

        [Indexed, FormerName("Visits")] public long? Orders { get; set; }

        public double Rating { get; set; }

        public Tier Tier { get; set; }

        public List<decimal> Codes { get; set; } = [];

        public List<Residence> Homes { get; set; } = [];

        public Blob? Photo { get; set; }

        [OnDelete(DeleteRule.SetNull)] public OnDemand<Party> Sponsor { get; set; }

        [Indexed] public string Note { get; set; } = "none";
    }

    [Persistent(Schema = "Shop2")]
    internal sealed partial class Guest : Customer;

    [Persistent(Schema = "Shop2")]
    internal sealed partial class Supplier : Party
    {
        [Indexed] public double Debt { get; set; }
    }

    [Embedded]
    [FormerName("Home")]
    internal sealed partial record Residence([property: FormerName("Town")] string City, int Floor, bool IsMain = true);
}

internal static partial class Shop3
{
    internal enum Tier
    {
        Trial,
        Premium,
        Basic,
    }

    [Persistent(Schema = "Shop3")]
    internal abstract partial class Party
    {
        public string Country { get; set; } = "CH";
    }

    [Persistent(Schema = "Shop3")]
    [CompositeIndex("FullName", nameof(Last), nameof(First), Unique = true)]
    internal partial class Customer : Party
    {
        public string First { get; set; } = "";

        public string Last { get; set; } = "";

        [Indexed] public int Orders { get; set; }

        public double Rating { get; set; }

        public Tier Tier { get; set; }

        public List<decimal> Codes { get; set; } = [];

        [Dependent] public List<Dwelling> Dwellings { get; } = [];

        [OnDelete(DeleteRule.SetNull)] public OnDemand<Party> Sponsor { get; set; }

        public OnDemandSet<Customer> Friends { get; } = [];

        public List<Firm> Firms { get; } = [];

        public string Note { get; set; } = "none";
    }

    [Persistent(Schema = "Shop3")]
    internal sealed partial class Guest : Customer;

    [Persistent(Schema = "Shop3")]
    internal sealed partial class Dwelling
    {
        public required string City { get; set; }

        public Blob? Picture { get; set; }
    }

    [Persistent(Schema = "Shop3")]
    internal sealed partial class Firm
    {
        [Indexed(Unique = true)] public required string Title { get; set; }
    }
}
