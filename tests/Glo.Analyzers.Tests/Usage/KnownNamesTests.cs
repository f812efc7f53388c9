using System.Collections.Immutable;
using System.Numerics;
using System.Reflection;
using Glo.Analyzers.Tests.Support;
using Glo.Analyzers.Usage.Lambdas;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Glo.Analyzers.Tests.Usage;

/// <summary>The runtime matches members by name, so it knows a member exactly if its source has that name as a string.</summary>
internal sealed class KnownNamesTests
{
    private const string Translators = "src/Glo.Runtime/Api/Sessions/Lambdas";

    [Test]
    public void ScalarsHaveTheNamesOfTheRuntime()
    {
        Type[] types =
        [
            typeof(object), typeof(bool), typeof(char), typeof(string), typeof(int), typeof(long), typeof(BigInteger),
            typeof(double), typeof(decimal), typeof(Math), typeof(Enum), typeof(Nullable<>), typeof(Guid), typeof(ObjId),
            typeof(DateTime), typeof(DateTimeOffset), typeof(DateOnly), typeof(TimeOnly), typeof(TimeSpan),
        ];
        var files = Checkout.Files("src/Glo.Runtime/Model/Functions", "*.cs").Concat(Checkout.Files(Translators, "*Translator.cs")
            .Where(file => Path.GetFileName(file) is not ("SequenceTranslator.cs" or "AggregateTranslator.cs")));

        AssertSame(KnownNames.OfScalars, types.SelectMany(type => type.GetMembers()), files);
    }

    [Test]
    public void SequencesHaveTheNamesOfTheRuntime()
    {
        Type[] types =
        [
            typeof(Enumerable), typeof(Queryable), typeof(List<>), typeof(HashSet<>), typeof(Dictionary<,>),
            typeof(ImmutableDictionary), typeof(Selection<>),
        ];
        string[] names = ["SequenceTranslator.cs", "AggregateTranslator.cs", "GroupTranslator.cs", "QueryTemplate.cs"];
        var files = names.Select(name => Checkout.Files("src/Glo.Runtime/Api", name).Single());
        var methods = types.SelectMany(type => type.GetMethods());

        AssertSame(KnownNames.OfSequences, methods, files);
    }

    private static void AssertSame(IEnumerable<string> listed, IEnumerable<MemberInfo> members, IEnumerable<string> files)
    {
        var strings = files.SelectMany(file => CSharpSyntaxTree.ParseText(File.ReadAllText(file)).GetRoot().DescendantTokens())
            .Where(token => token.IsKind(SyntaxKind.StringLiteralToken))
            .Select(token => token.ValueText.Split('.')[^1]);
        var known = members.Where(member => member is not MethodBase { IsSpecialName: true }).Select(member => member.Name)
            .Intersect(strings);

        Assert.That(listed, Is.EquivalentTo(known));
    }
}
