using Glo.Analyzers.Tests.Support;
using Microsoft.CodeAnalysis.CSharp;

namespace Glo.Analyzers.Tests.Usage;

/// <summary>Holds the analyzer's grammar against the database's.</summary>
internal sealed class MangledOqlTests() : SnippetFixture(Calls)
{
    private static readonly string[] Queries =
    [
        "where Year >= $1 and Title not like 'Live*' order by Title desc , Year asc limit 10 offset 2",
        "not ( Order between 1 and $1 || ! IsLive ) && Artist is not null",
        "Artist is Band and Artist . Size in ( 1 , $1 , 2.5 ) or 'x' in Tags",
        "$1 < this . Sequel . @Year or Tags contains \"a\" or true",
        "Artist . Home . City ilike 'a''b' order by Tracks . Count limit $1",
        "order by Order offset $1",
        "( Year + $1 ) * - Order % 7 > Released . Year -1 order by lower ( Title + 'x' ) desc",
        "case when IsLive then round ( Price , $1 ) else Rank ?? 0 end >= 2.5",
    ];

    private static readonly string[] Calls = [.. Mangle(new Random(20), count: 800).Distinct()];

    [Test]
    public void WhateverIsReportedThrows()
    {
        var reported = Calls.Where(call => Snippets.DiagnosticsOf(call).Count > 0).ToList();

        Assert.That(reported.Where(call => Snippets.Run(call) is not QueryException), Is.Empty);
        Assert.That(reported, Has.Count.InRange(Calls.Length / 2, Calls.Length - 30));
    }

    [Test]
    public void OnlyErrorsOfTypeAreLeftToTheDatabase()
    {
        var missed = Calls.Where(call => Snippets.DiagnosticsOf(call).Count == 0).Select(call => Snippets.Run(call)?.Message);

        Assert.That(missed.OfType<string>(), Has.All.Match(" is a | is no reference|expected a comparison such as '='"));
    }

    private static IEnumerable<string> Mangle(Random random, int count)
    {
        string[] spare =
            [.. Queries.SelectMany(query => query.Split(' ')), "'", "-", "@", "$", "$0", "1e", "1.", "<>", "\0", "é"];
        for (var i = 0; i < count; i++)
        {
            var words = Queries[i % Queries.Length].Split(' ').ToList();
            for (var edits = random.Next(1, 3); edits > 0; edits--)
            {
                var (at, other) = (random.Next(words.Count), spare[random.Next(spare.Length)]);
                words[at] = random.Next(6) switch
                {
                    0 => "",
                    1 => other,
                    2 => $"{words[at]} {other}",
                    3 => words[at] + other,
                    4 => words[at].ToUpperInvariant(),
                    _ => words[at][random.Next(words[at].Length)..],
                };
            }

            yield return $"albums.Where({SymbolDisplay.FormatLiteral(string.Join(' ', words), quote: true)}, 3);";
        }
    }
}
