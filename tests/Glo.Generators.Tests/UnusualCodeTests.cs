using Glo.Generators.Tests.Support;

namespace Glo.Generators.Tests;

[Parallelizable(ParallelScope.All)]
public class UnusualCodeTests
{
    [TestCase("#nullable disable\n[Persistent] public partial class A { [Indexed] public string X; public A Next; }")]
    [TestCase("public partial interface I { [Persistent] public partial class A { [Indexed] public int X; } }")]
    [TestCase("public partial class O { [Persistent] protected partial class A { public A? Next; } }")]
    [TestCase("[Persistent] public partial class A { private enum E { X } [Indexed] private E _e; }")]
    [TestCase("[Persistent] public partial class A { public volatile int X; public static int Y; public const int Z = 1; }")]
    [TestCase("[Persistent] public partial class T { [Indexed] public T? Set; } [Persistent] public partial class Members;")]
    [TestCase("namespace N.System { [Persistent] public partial class Glo { public Glo? Codecs; } }")]
    [TestCase("[Persistent, Obsolete] public partial class A { [Obsolete, Indexed] public int X; }")]
    [TestCase("[Persistent] public partial class A { partial void OnLoaded(); partial void OnLoaded() { } }")]
    [TestCase("public class B { protected virtual void OnLoaded() { } } [Persistent] public partial class A : B;")]
    [TestCase("public abstract record B; [Persistent] public partial record A(int X) : B;")]
    [TestCase("""
        public abstract class B<T> { public abstract T Id { get; } }
        [Persistent] public partial class A : B<int> { public override int Id { get; } }
        """)]
    [TestCase("[Embedded] public partial struct V(int x) { public readonly int Twice => x * 2; [Transient] public int Y = 1; }")]
    [TestCase("[Embedded] public partial class V { public W? W; } [Embedded] public partial class W { public V[]? V; }")]
    [TestCase("[Persistent] public partial class A { [Transient] public (int X, dynamic? Y) Pair { get; } = (1, null); }")]
    [TestCase("[Persistent] public partial class A { [Transient] public Func<int, int> F = static field => field + 1; }")]
    [TestCase("[Persistent] public partial class A { public event Action E { add { } remove { } } }")]
    [TestCase("""[Persistent, CompositeIndex("N", "X", Unique = true)] public partial class A { public OnDemand<A> X; }""")]
    public void ValidModelCompilesCleanly(string source)
    {
        var build = new TestProject(source).Build().AssertClean();

        Assert.That(build.FileNames, Does.Contain("GloExports.g.cs"));
    }

    // The generator runs on every keystroke, and an exception would take all generated code away.
    [Test]
    public void HalfTypedCodeBreaksNeitherGeneratorNorAnalyzers()
    {
        var random = new Random(1);
        string[] fixtures = ["Music", "Values", "Members", "Names", "Transients", "Computed"];
        foreach (var source in fixtures.SelectMany(Repository.Fixture).SelectMany(source => Enumerable.Repeat(source, 12)))
        {
            var broken = source.Remove(random.Next(source.Length - 30), random.Next(1, 30));

            var crashes = new TestProject(broken).Build().Diagnostics().Where(diagnostic => diagnostic.Id == "AD0001");

            Assert.That(crashes, Is.Empty, broken);
        }
    }

    [Test]
    public void PartsWithDifferentMarksAreAnErrorAndNoCrash(
        [Values("class", "struct", "record")] string keyword, [Values] bool isEmbeddedFirst, [Values] bool isOneFile)
    {
        string[] parts = ["[Persistent] public partial class A;", $"[Embedded] public partial {keyword} A;"];
        if (isEmbeddedFirst)
        {
            Array.Reverse(parts);
        }

        var found = new TestProject(isOneFile ? [string.Concat(parts)] : parts).Build().Diagnostics().Select(each => each.Id);

        Assert.That(found, Does.Contain(keyword == "class" ? "GLO002" : "CS0261").And.No.Member("AD0001"));
    }

    [TestCase("[Persistent] public partial class A; [Persistent] public partial class A;")]
    [TestCase("[Persistent] public partial class A : A;")]
    [TestCase("[Persistent, CompositeIndex(null, null)] public partial class A { [Converter(null), OnDelete] public int X; }")]
    [TestCase("[Persistent] public partial struct A;")]
    [TestCase("private partial class O { [Persistent] private partial class A; }")]
    [TestCase("[Embedded] public partial interface I; [Persistent] public partial class A { public I? X; }")]
    [TestCase("[Embedded] public partial struct V { public V X; } [Persistent] public partial class A { public V X; }")]
    [TestCase("[Persistent] public partial class { public int ; }")]
    public void CodeThatDoesNotCompileBreaksNeither(string source) =>
        Assert.That(
            new TestProject(source).Build().Diagnostics().Select(found => found.Id), Is.Not.Empty.And.No.Member("AD0001"));
}
