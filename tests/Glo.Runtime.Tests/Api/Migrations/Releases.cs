namespace Glo.Tests.Schema;

// Five releases of one program. The second adds Bonus, the third renames and widens Stock, the fourth narrows Price, and the
// fifth replaces Code, Rival, Spare and Size.Depth by Total.
internal static partial class Release0
{
    [Persistent(Schema = "Release0")]
    internal sealed partial class Ware
    {
        public int Key { get; set; }

        [OnDelete(DeleteRule.SetNull)] public Ware? Twin { get; set; }

        [Dependent] public List<Part> Parts { get; set; } = [];

        public long Price { get; set; }

        public int Stock { get; set; }

        public int Rank { get; set; }

        public int Code { get; set; }

        public List<Size> Sizes { get; set; } = [];

        [OnDelete(DeleteRule.SetNull)] public Ware? Rival { get; set; }

        [Dependent] public Part? Spare { get; set; }
    }

    [Persistent(Schema = "Release0")]
    internal sealed partial class Part
    {
        public int Weight { get; set; }
    }

    [Persistent(Schema = "Release0")]
    internal sealed partial class Label
    {
        public int Number { get; set; }
    }

    [Embedded]
    internal sealed partial class Size
    {
        public int Width { get; set; }

        public int Depth { get; set; }
    }
}

internal static partial class Release1
{
    [Persistent(Schema = "Release1")]
    internal sealed partial class Ware
    {
        public int Key { get; set; }

        [OnDelete(DeleteRule.SetNull)] public Ware? Twin { get; set; }

        [Dependent] public List<Part> Parts { get; set; } = [];

        public long Price { get; set; }

        public int Stock { get; set; }

        public int Rank { get; set; }

        public int Code { get; set; }

        public List<Size> Sizes { get; set; } = [];

        [OnDelete(DeleteRule.SetNull)] public Ware? Rival { get; set; }

        [Dependent] public Part? Spare { get; set; }

        public int Bonus { get; set; } = 5;
    }

    [Persistent(Schema = "Release1")]
    internal sealed partial class Part
    {
        public int Weight { get; set; }
    }

    [Persistent(Schema = "Release1")]
    internal sealed partial class Label
    {
        public int Number { get; set; }
    }

    [Embedded]
    internal sealed partial class Size
    {
        public int Width { get; set; }

        public int Depth { get; set; }
    }
}

internal static partial class Release2
{
    [Persistent(Schema = "Release2")]
    internal sealed partial class Ware
    {
        public int Key { get; set; }

        [OnDelete(DeleteRule.SetNull)] public Ware? Twin { get; set; }

        [Dependent] public List<Part> Parts { get; set; } = [];

        public long Price { get; set; }

        [FormerName("Stock")] public long Units { get; set; }

        public int Rank { get; set; }

        public int Code { get; set; }

        public List<Size> Sizes { get; set; } = [];

        [OnDelete(DeleteRule.SetNull)] public Ware? Rival { get; set; }

        [Dependent] public Part? Spare { get; set; }

        public int Bonus { get; set; } = 5;
    }

    [Persistent(Schema = "Release2")]
    internal sealed partial class Part
    {
        public int Weight { get; set; }
    }

    [Persistent(Schema = "Release2")]
    internal sealed partial class Label
    {
        public int Number { get; set; }
    }

    [Embedded]
    internal sealed partial class Size
    {
        public int Width { get; set; }

        public int Depth { get; set; }
    }
}

internal static partial class Release3
{
    [Persistent(Schema = "Release3")]
    internal sealed partial class Ware
    {
        public int Key { get; set; }

        [OnDelete(DeleteRule.SetNull)] public Ware? Twin { get; set; }

        [Dependent] public List<Part> Parts { get; set; } = [];

        public int Price { get; set; }

        [FormerName("Stock")] public long Units { get; set; }

        public int Rank { get; set; }

        public int Code { get; set; }

        public List<Size> Sizes { get; set; } = [];

        [OnDelete(DeleteRule.SetNull)] public Ware? Rival { get; set; }

        [Dependent] public Part? Spare { get; set; }

        public int Bonus { get; set; } = 5;
    }

    [Persistent(Schema = "Release3")]
    internal sealed partial class Part
    {
        public int Weight { get; set; }
    }

    [Persistent(Schema = "Release3")]
    internal sealed partial class Label
    {
        public int Number { get; set; }
    }

    [Embedded]
    internal sealed partial class Size
    {
        public int Width { get; set; }

        public int Depth { get; set; }
    }
}

internal static partial class Release4
{
    [Persistent(Schema = "Release4")]
    internal sealed partial class Ware
    {
        public int Key { get; set; }

        [OnDelete(DeleteRule.SetNull)] public Ware? Twin { get; set; }

        [Dependent] public List<Part> Parts { get; set; } = [];

        public int Price { get; set; }

        [FormerName("Stock")] public long Units { get; set; }

        public int Rank { get; set; }

        public List<Size> Sizes { get; set; } = [];

        public int Bonus { get; set; } = 5;

        public long Total { get; set; }
    }

    [Persistent(Schema = "Release4")]
    internal sealed partial class Part
    {
        public int Weight { get; set; }
    }

    [Persistent(Schema = "Release4")]
    internal sealed partial class Label
    {
        public int Number { get; set; }
    }

    [Embedded]
    internal sealed partial class Size
    {
        public int Width { get; set; }
    }
}
