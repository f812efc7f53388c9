namespace Glo.Analyzers.Tests.Support;

internal static class Sources
{
    public const string Usings = """
        global using System;
        global using System.Collections.Generic;
        global using System.Linq;
        global using System.Threading.Tasks;
        global using Glo;
        """;

    public const string Model = """
        public enum Genre { Rock, Jazz }

        [Flags] public enum Access { None, Read, Write }

        [Embedded]
        public partial record struct Money(int Cents)
        {
            public static Money operator +(Money left, Money right) => new(left.Cents + right.Cents);
            public static implicit operator int(Money money) => money.Cents;
        }

        public sealed record Line(string Title, int Year);

        public static class Own
        {
            public static bool Likes(object? value) => value is not null;
            public static int Twice(this int value) => value * 2;
        }

        public interface INamed { string Name { get; } }

        [Embedded]
        public partial record struct Place(string City) { public string Upper => City.ToUpperInvariant(); }

        [Persistent]
        public partial class Artist : INamed
        {
            public string Name { get; set; } = "";
            public Place Home { get; set; }
            public virtual int Fee { get; set; }
            public virtual int Rating { get; set; }
            [Converter(typeof(ByName))] public Genre Style { get; set; }
            [Converter(typeof(AsText))] public Uri? Site { get; set; }
            public bool IsShort => Name.Length < 4;
        }

        [Persistent]
        public partial class Band : Artist
        {
            public int Size { get; set; }
            public override int Fee => base.Fee * Size;
            public override int Rating => base.Rating;
        }

        public sealed class ByName : IGloConverter<Genre, string>
        {
            public string ToStored(Genre value) => value.ToString();
            public Genre FromStored(string stored) => Enum.Parse<Genre>(stored);
        }

        public sealed class AsText : IGloConverter<Uri, string>
        {
            public string ToStored(Uri value) => value.OriginalString;
            public Uri FromStored(string stored) => new(stored);
        }

        [Persistent]
        public abstract partial class Piece { public abstract int Seconds { get; set; } }

        [Persistent]
        public partial class Track : Piece
        {
            public override int Seconds { get; set; }
            public int Minutes => Seconds / 60;
            public int Beats { get { var beats = Seconds; beats *= 2; return beats; } }
            public bool IsLong() => Seconds > 300;
        }

        [Persistent]
        public partial class Album
        {
            private int _sold;
            private Artist? _owner;
            [Indexed] public string Title { get; set; } = "";
            public int Year { get; set; }
            public int? Rank { get; set; }
            public int Order { get; set; }
            public double Rating { get; set; }
            public decimal Price { get; set; }
            public bool IsLive { get; set; }
            public bool? IsGood { get; set; }
            public Genre Genre { get; set; }
            public DateTime Released { get; set; }
            public Artist? Artist { get; set; }
            public OnDemand<Album> Sequel { get; set; }
            public List<Track> Tracks { get; } = [];
            public string[] Tags { get; set; } = [];
            public Dictionary<string, int> Charts { get; } = [];
            [Transient] public bool IsSelected { get; set; }
            public int Copies { get => _sold; set => _sold = value; }
            public INamed? Owner { get => _owner; set => _owner = (Artist?)value; }
            public int Age => 2025 - Year;
            public bool IsOld() => Age > 30;
            public bool IsClassic => IsOld();
            public int Score { get { var score = 0; foreach (var tag in Tags) { score++; } return score; } }
            public int this[int side] => Year + side;
            public Access Access { get; set; }
            public TimeSpan Length { get; set; }
            public Guid Code { get; set; }
            public Money Cost { get; set; }
        }
        """;

    /// <summary>A class with one method, in which <c>session</c>, <c>albums</c> and a few values are at hand.</summary>
    public static string Method(string body, string name = "Code") => $$"""
        using Glo.Linq;
        public static class {{name}}
        {
            public static async Task<object?> Run(GloSession session, AllSet<Album> albums, Album album, string text, bool yes)
            {
                {{body}}
                return null;
            }
        }
        """;
}
