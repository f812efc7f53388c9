using System.Collections;
using Glo.Generators.Tests.Support;
using Microsoft.CodeAnalysis;

namespace Glo.Generators.Tests.Computed;

[Parallelizable(ParallelScope.All)]
public class GetterEditTests
{
    private static readonly TestProject Project = new(
        """
        [Persistent] public partial class Item
        {
            private const int Own = 2;
            public int Size;
            public int Scaled => Size * Own * Limits.Max;
            public long Looked => Tools.Table[Size] + Tools.Round(Size);
            public int Method() { return 10; }
        }
        """,
        "public partial class Item { public string Label { get { return $\"size {Size}\"; } } }",
        "public static class Limits { public const int Max = Deep.Value + 1; }",
        "public static class Deep { public const int Value = 4, Digits = 6; }",
        """
        public static class Tools
        {
            public static Table Table { get; } = new();
            public static int Round(int value, int digits = Deep.Digits, int mode = 8) => value;
        }
        """,
        "public class Table { public int this[int at] => at + 20; }");

    [TestCase("Size * Own", "Size / Own")]
    [TestCase("size {", "Size {")]
    [TestCase("Own = 2", "Own = 3")]
    [TestCase("Value + 1", "Value + 2")]
    [TestCase("Value = 4", "Value = 5")]
    [TestCase("Digits = 6", "Digits = 7")]
    [TestCase("mode = 8", "mode = 9")]
    [TestCase("public static int Round", "[Obsolete] public static int Round")]
    [TestCase("this[int at] => at", "this[long at] => (int)at")]
    public void EditThatChangesALambdaGivesWhatAFreshRunGives(string before, string after)
    {
        var (first, second) = Edit(before, after);
        var fresh = Project.CreateDriver().RunGenerators(Project.Compile().Edit(before, after)).GetRunResult().Results[0];

        Assert.That(ItemFile(second), Is.EqualTo(ItemFile(fresh)).And.Not.EqualTo(ItemFile(first)));
    }

    [TestCase("return 10", "return 11")]
    [TestCase("=> value", "=> value + 1")]
    [TestCase("at + 20", "at + 21")]
    public void TypingInAMethodBindsNoGetter(string before, string after)
    {
        var (first, second) = Edit(before, after);

        Assert.That(ComputedOf(second), Is.Not.Empty.And.SameAs(ComputedOf(first)));
    }

    private static string ItemFile(GeneratorRunResult run) =>
        run.GeneratedSources.Single(source => source.HintName == "glo_Item.g.cs").SourceText.ToString();

    private static object ComputedOf(GeneratorRunResult run)
    {
        var files = (IEnumerable)run.TrackedSteps["TypesByFile"].Single().Outputs.Single().Value;
        var type = files.Cast<IEnumerable<object>>().Single().Single();
        return Read(Read(type, "Model"), "Computed");

        static object Read(object owner, string name) => owner.GetType().GetProperty(name)!.GetValue(owner)!;
    }

    private static (GeneratorRunResult First, GeneratorRunResult Second) Edit(string before, string after)
    {
        var compilation = Project.Compile();
        var driver = Project.CreateDriver(trackSteps: true).RunGenerators(compilation);
        var rerun = driver.RunGenerators(compilation.Edit(before, after));
        return (driver.GetRunResult().Results.Single(), rerun.GetRunResult().Results.Single());
    }
}
