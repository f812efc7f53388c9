using System.Text.RegularExpressions;
using Glo.Generators;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Glo.Tests;

internal sealed partial class ManualTests
{
    /// <summary>What the samples take for granted.</summary>
    private const string Context = """
        global using System;
        global using System.Collections.Concurrent;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        global using Glo;
        global using Microsoft.AspNetCore.Builder;
        global using static Given;

        static class Given
        {
            public static GloDatabase db;
            public static GloSession session;
            public static Album album, reissue, bootleg;
            public static AllSet<Album> albums;
            public static CursorList<string> tracks;
            public static ConcurrentQueue<string> lines;
            public static string title, passphrase, token;
            public static CancellationToken cancellationToken;
            public static string[] args;
            public static void Show(List<Album> shown) { }
        }

        public partial class Customer { public string First { get; set; } public string Last { get; set; } }
        [Persistent(Schema = "Shop")] partial class InShop;
        [Persistent(Schema = "FirstGloBase")] partial class InFirstGloBase;
        """;

    private static readonly string[] Pages =
    [
        $"{Checkout.Root}/README.md", $"{Checkout.Root}/samples/README.md",
        .. Directory.GetFiles($"{Checkout.Root}/docs", "*.md"),
    ];

    [Test]
    public void EverySampleCompiles()
    {
        List<SyntaxTree> samples = [.. Pages.SelectMany(page => Sample().Matches(File.ReadAllText(page)).Select(sample =>
            CSharpSyntaxTree.ParseText(AsLibrary(sample.Groups[1].Value), path: page)))];
        var libraries = $"{AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")}".Split(Path.PathSeparator)
            .Where(path => Library().IsMatch(Path.GetFileName(path))).Select(path => MetadataReference.CreateFromFile(path));
        var manual = CSharpCompilation.Create(
            "Manual", [.. samples, CSharpSyntaxTree.ParseText(Context)], libraries, new(OutputKind.DynamicallyLinkedLibrary));

        CSharpGeneratorDriver.Create(new GloGenerator()).RunGeneratorsAndUpdateCompilation(manual, out var output, out _);
        Assert.That(samples, Has.Count.GreaterThan(30));
        Assert.That(output.GetDiagnostics().Where(found => found.Severity == DiagnosticSeverity.Error), Is.Empty);
    }

    [Test]
    public void EveryLinkLeadsToAFileAndAHeading()
    {
        var broken =
            from page in Pages
            from link in Link().Matches(File.ReadAllText(page))
            let target = link.Groups[1].Value is "" ? page : Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value)
            where !Path.Exists(target) || (link.Groups[2].Success && !AnchorsIn(target).Contains(link.Groups[2].Value))
            select $"{page}: {link}";

        Assert.That(broken, Is.Empty);
    }

    private static IEnumerable<string> AnchorsIn(string page) => File.ReadLines(page).Where(line => line.StartsWith('#'))
        .Select(line => Regex.Replace(line.TrimStart('#', ' ').ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));

    /// <summary>Keeps a sample's types, which later samples use, and makes a method of its statements.</summary>
    private static string AsLibrary(string sample)
    {
        var unit = SyntaxFactory.ParseCompilationUnit(sample);
        var parts = unit.Members.ToLookup(member => member is GlobalStatementSyntax, member => member.ToFullString());
        return $$"""
            {{unit.Usings}}
            {{unit.AttributeLists}}
            file class Sample { async Task Run() { {{string.Concat(parts[true])}} } }
            {{string.Concat(parts[false])}}
            """;
    }

    [GeneratedRegex(@"```csharp\r?\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Sample();

    [GeneratedRegex(@"\]\((?!http)([^)#]*)(?:#([^)]+))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"^(Npgsql|System|Microsoft\.(AspNetCore|Extensions)|Glo\.(Runtime|Client|Server|Hosting|Postgres))\.")]
    private static partial Regex Library();
}
