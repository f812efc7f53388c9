using System.Reflection;
using Glo.Analyzers;
using Glo.Generators.Tests.Support;
using Microsoft.CodeAnalysis;

namespace Glo.Generators.Tests.Computed;

[Parallelizable(ParallelScope.All)]
public class UnreadableGetterTests
{
    private const string Surroundings = """
        using System.Diagnostics.CodeAnalysis;
        using System.Runtime.CompilerServices;
        public interface IHas { int P { get; } }
        public class Plain { public virtual int V => 1; public int Pick(int a, int b = 0) => a + b; }
        public class Heir : Plain { public int Pick(long a, long b) => 0; }
        file static class Local { public static int Value => 1; }
        public static class Blocks { extension(int value) { public int Half => value / 2; } }
        public struct Sum
        {
            public static Sum operator +(Sum a, Sum b) => a;
            public static Sum operator checked +(Sum a, Sum b) => b;
        }
        public static class Tools
        {
            [Obsolete("", true)] public static int Old => 1;
            [Experimental("X1")] public static int New => 1;
            public static int Getter { [RequiresUnreferencedCode("")] get => 1; }
            [RequiresDynamicCode("")] public static int Emit() => 1;
            public static int Line([CallerLineNumber] int line = 0) => line;
            public static int Count(params int[] values) => values.Length;
            public static int In(in int value) => value;
            public static Heir Heir { get; } = new();
        }
        [Persistent] public partial class A(int seed, int start) : Plain, IHas
        {
            public int X = start;
            public int Seed() => seed;
            public string S = "";
            public int[] Xs = [];
            public int Readable => X + 1;
            int IHas.P => X + 1;
            /* member */
        }
        """;

    [TestCase("public int P => X;")]
    [TestCase("public static int P => 1;")]
    [TestCase("public int this[int at] => X + at;")]
    [TestCase("public int P { get { var y = X; return y; } }")]
    [TestCase("public int P { get => field + 1; set; }")]
    [TestCase("public int P => base.V + 1;")]
    [TestCase("public int P => seed + 1;")]
    [TestCase("public int P => X > 0 ? X : throw new InvalidOperationException();")]
    [TestCase("public int P => (X, 1).Item1;")]
    [TestCase("public object P => new Plain();")]
    [TestCase("public int P => new { X }.X;")]
    [TestCase("public ref int P => ref Xs[0];")]
    [TestCase("public int P => Tools.In(X);")]
    [TestCase("public bool P => int.TryParse(S, out _);")]
    [TestCase("public dynamic P => X + 1;")]
    [TestCase("public int P => ((dynamic)S).Length;")]
    [TestCase("public nint P => (nint)X + 1;")]
    [TestCase("public int P => X++;")]
    [TestCase("public int P => X >>> 1;")]
    [TestCase("public int P => Xs[^1];")]
    [TestCase("public string P => S[1..];")]
    [TestCase("public int P => S.AsSpan().Length;")]
    [TestCase("public int P => Xs.IndexOf(X);")]
    [TestCase("public int[] P => [X];")]
    [TestCase("public int P => Tools.Count(X, 1);")]
    [TestCase("public int P => Tools.Line();")]
    [TestCase("public int P => Tools.Heir.Pick(X);")]
    [TestCase("public int P => Xs.Sum(Math.Abs);")]
    [TestCase("public int P => Xs.Sum(x => { int Twice() => x * 2; return Twice(); });")]
    [TestCase("public int P => (from x in Xs select x + 1).Sum();")]
    [TestCase("public Func<int> P => () => X;")]
    [TestCase("public FormattableString P => $\"{X}\";")]
    [TestCase("public int P => X.Half;")]
    [TestCase("public int P => Local.Value;")]
    [TestCase("public Sum P => checked(default(Sum) + default(Sum));")]
    [TestCase("public string P => ObjId.ToString();")]
    [TestCase("[Obsolete] public int P => Tools.Old;")]
    [TestCase("[Experimental(\"X1\")] public int P => Tools.New;")]
    [TestCase("public int P => Tools.Getter;")]
    [TestCase("public int P => Tools.Emit();")]
    [TestCase("public int P => GetType().GetMethods().Length;")]
    [TestCase("public bool P => S is { Length: > 0 };")]
    [TestCase("public bool P => (object)S is string text && text != S;")]
    [TestCase("public bool P => X / 0.0 is double.NaN;")]
    [TestCase("public bool P => Random.Shared.Next() is 1 or 2;")]
    [TestCase("public int P => (X > 0) switch { true => 1, false => 0 };")]
    [TestCase("public int P => X / (X switch { _ => 0 });")]
    public void GetterGetsNoHandleAndNoDiagnostic(string member) =>
        AssertOnlyReadableHasHandle(Project(member).Build().AssertClean());

    [TestCase("public int P => Missing + 1;")]
    [TestCase("public int P => S + 1;")]
    [TestCase("public Missing P => null;")]
    [TestCase("public int P => Xs.Sum(x => x.);")]
    public void GetterWithAnErrorGetsNoHandle(string member) => AssertOnlyReadableHasHandle(Project(member).Build());

    [TestCase("X + ", 100)]
    [TestCase("X + ", 2000)]
    [TestCase("S.Trim()?.Trim()?.Trim()?.Trim()?.Trim()?.Trim()?.Trim()?.Trim()?.Trim()?.Trim()?.Trim()?.Length + ", 12)]
    public void LongOrDeepGetterGetsNoHandle(string term, int count) => AssertOnlyReadableHasHandle(
        Project($"public int? P => {string.Concat(Enumerable.Repeat(term, count))}1;").Build().AssertClean());

    [Test]
    public void TypeBehindAnExternAliasGivesNoHandle()
    {
        var library = new TestProject("public static class Far { public static int Value => 1; }") { Name = "Library" };
        var source = "extern alias Other;\n" + Surroundings.Replace("/* member */", "public int P => Other::Far.Value;");
        var project = new TestProject(source) { References = [library.Compile().ToMetadataReference(["Other"])] };

        AssertOnlyReadableHasHandle(project.Build().AssertClean());
    }

    private static TestProject Project(string member) => new(Surroundings.Replace("/* member */", member));

    private static void AssertOnlyReadableHasHandle(Build build)
    {
        var file = build.Driver.GetRunResult().Results[0].GeneratedSources.Single(source => source.HintName == "glo_A.g.cs");
        var handles = file.SourceText.ToString().Split('\n').Where(line => line.Contains("MemberHandle.Computed("));
        Assert.That(handles.Select(line => line.Split('"')[1]), Is.EqualTo(["Readable"]));

        var properties = build.Output.GetTypeByMetadataName("A")!.GetMembers().OfType<IPropertySymbol>();
        var readable = properties.Where(property => AnalyzersFindReadable(property, build.Output));
        Assert.That(readable.Select(property => property.Name), Is.EqualTo(["Readable"]));
    }

    private static bool AnalyzersFindReadable(IPropertySymbol property, Compilation compilation) =>
        (bool)typeof(StoredTypeAnalyzer).Assembly.GetType("Glo.Generators.Reading.Computed.ComputedProperties")!
            .GetMethod("IsReadable")!
            .Invoke(null, BindingFlags.DoNotWrapExceptions, binder: null, [property, compilation], culture: null)!;
}
