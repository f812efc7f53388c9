namespace Glo.Generators.Tests.Baseline;

[Parallelizable(ParallelScope.All)]
public class WideningTests
{
    private const string Types = """
        stored Animal; stored Dog : Animal; inline Place; inline Town : Place;
        public enum Small : byte { A } public enum Signed : sbyte { A } public enum Large : long { A }
        """;

    private static readonly Dictionary<string, string> Widenings = new()
    {
        ["sbyte"] = "short int long Int128 BigInteger float double decimal",
        ["byte"] = "short ushort int uint long ulong Int128 UInt128 BigInteger float double decimal",
        ["short"] = "int long Int128 BigInteger float double decimal",
        ["ushort"] = "int uint long ulong Int128 UInt128 BigInteger float double decimal",
        ["int"] = "long Int128 BigInteger double decimal",
        ["uint"] = "long ulong Int128 UInt128 BigInteger double decimal",
        ["long"] = "Int128 BigInteger decimal",
        ["ulong"] = "Int128 UInt128 BigInteger decimal",
        ["Int128"] = "BigInteger",
        ["UInt128"] = "BigInteger",
        ["BigInteger"] = "",
        ["Half"] = "float double",
        ["float"] = "double",
        ["double"] = "",
        ["decimal"] = "",
        ["char"] = "",
        ["bool"] = "",
        ["string"] = "",
    };

    [Test]
    public void OnlyTheListedScalarsWiden()
    {
        var pairs = Widenings.Keys.SelectMany(_ => Widenings.Keys, (from, to) => (From: from, To: to)).ToList();
        var refused = pairs.Where(pair => pair.From != pair.To && !Widenings[pair.From].Split(' ').Contains(pair.To));

        var errors = Release.Check(Model(pair => pair.From), Model(pair => pair.To));

        Assert.That(errors.Summary().Split("; "), Is.EquivalentTo(refused.Select(pair => $"GLO033 {pair.From}_{pair.To}")));

        string Model(Func<(string From, string To), string> type) =>
            "using System.Numerics; stored A {"
            + string.Concat(pairs.Select(pair => $"public {type(pair)} {pair.From}_{pair.To} {{ get; set; }}")) + "}";
    }

    [TestCase("int", "int?")]
    [TestCase("int", "long?")]
    [TestCase("int?", "double?")]
    [TestCase("string?", "string")]
    [TestCase("int[]", "List<long>")]
    [TestCase("HashSet<int>", "HashSet<long>")]
    [TestCase("HashSet<int>", "List<long?>")]
    [TestCase("Dictionary<int, List<float>>", "Dictionary<long, List<double>>")]
    [TestCase("int[,]", "long[,]")]
    [TestCase("Small", "Large?")]
    [TestCase("Dog", "OnDemand<Dog>")]
    [TestCase("OnDemand<Dog>", "Animal")]
    [TestCase("List<Dog>", "List<OnDemand<Animal>>")]
    [TestCase("OnDemandList<Dog>", "OnDemandList<Animal>")]
    [TestCase("OnDemandSet<Dog>", "OnDemandSet<Animal>")]
    public void WideningIsSafe(string from, string to) => Assert.That(Change(from, to), Is.Empty);

    [TestCase("int?", "int")]
    [TestCase("long", "int?")]
    [TestCase("int", "List<int>")]
    [TestCase("List<int>", "HashSet<int>")]
    [TestCase("List<long>", "List<int>")]
    [TestCase("byte[]", "List<byte>")]
    [TestCase("Dictionary<long, int>", "Dictionary<int, int>")]
    [TestCase("Dictionary<int, long>", "Dictionary<int, int>")]
    [TestCase("int[,]", "int[,,]")]
    [TestCase("Large", "Small")]
    [TestCase("Small", "Signed")]
    [TestCase("Small", "int")]
    [TestCase("byte", "Small")]
    [TestCase("Animal", "Dog")]
    [TestCase("Dog", "ObjId")]
    [TestCase("Town", "Place")]
    [TestCase("List<Dog>", "OnDemandList<Dog>")]
    [TestCase("OnDemandList<Dog>", "List<Dog>")]
    [TestCase("OnDemandSet<Dog>", "OnDemandList<Dog>")]
    public void OtherChangeOfTypeIsAnErrorOnTheMember(string from, string to) =>
        Assert.That(Change(from, to), Is.EqualTo("GLO033 X"));

    private static string Change(string from, string to) => Release.Check(Model(from), Model(to)).Summary();

    private static string Model(string type) => $"{Types} stored A {{ public {type} X; public Town Keep; }}";
}
