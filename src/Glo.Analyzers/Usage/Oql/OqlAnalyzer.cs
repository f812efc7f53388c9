using System.Collections.Immutable;
using Glo.Model;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;
using Microsoft.CodeAnalysis.Text;

namespace Glo.Analyzers.Usage.Oql;

/// <summary>Reports the first syntax error in constant OQL, or else its unknown names and unmatched parameters.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class OqlAnalyzer() : CallAnalyzer(UsageRules.InvalidOql, UsageRules.UnknownOqlName)
{
    private static readonly string[] Keywords = ["where", "not", "null", "true", "false", "this"];

    protected override Action<OperationAnalysisContext, IInvocationOperation> CheckFor(Compilation compilation)
    {
        var classes = new PersistentClasses(compilation);
        return (context, call) => Check(context, call, classes);
    }

    private static void Check(OperationAnalysisContext context, IInvocationOperation invocation, PersistentClasses classes)
    {
        if (OqlCall.From(invocation) is not { Text.ConstantValue.Value: string text } call)
        {
            return;
        }

        var names = new OqlNames(call.Class, classes, context.Compilation);
        try
        {
            var parameters = new OqlRecognizer(text, names).Read();
            names.Unknown.ForEach(name => context.ReportDiagnostic(Describe(name, call)));
            CheckParameters(parameters, call).ForEach(context.ReportDiagnostic);
        }
        catch (QueryException error)
        {
            var location = Locate(call, TokenAt(text, error.Position - 1));
            var problem = error.Problem.TrimEnd('.');
            context.ReportDiagnostic(Diagnostic.Create(UsageRules.InvalidOql, location, problem, "Correct the text there"));
        }
    }

    private static Diagnostic Describe(UnknownName unknown, OqlCall call)
    {
        var (name, problem, nearest) = unknown;
        var written = new TextSpan(name.Position - 1, name.Value.Length + (name.Kind == TokenKind.Name ? 1 : 0));
        var exact = StringLocations.Find(call.Text, written);
        var replacement = Keywords.Contains(nearest, StringComparer.OrdinalIgnoreCase) ? $"@{nearest}" : nearest;
        return Diagnostic.Create(
            UsageRules.UnknownOqlName,
            exact ?? call.Text.Syntax.GetLocation(),
            ImmutableDictionary<string, string?>.Empty.Add(FixHints.Replacement, exact is null ? null : replacement),
            problem,
            name.Value,
            nearest is null ? "Leave it out" : $"Correct the name: the nearest is '{nearest}'");
    }

    private static List<Diagnostic> CheckParameters(List<Token> parameters, OqlCall call)
    {
        if (call.Arguments is not { } arguments)
        {
            return [];
        }

        var missing = parameters.Where(token => token.ParameterNumber < 1 || token.ParameterNumber > arguments.Length)
            .Select(parameter => Diagnostic.Create(
                UsageRules.InvalidOql,
                Locate(call, new TextSpan(parameter.Position - 1, parameter.Value.Length)),
                $"there is no argument for {parameter}",
                "Pass one, or count the parameters from $1"))
            .ToList();
        var used = parameters.Select(parameter => parameter.ParameterNumber);
        var unused = Enumerable.Range(1, arguments.Length).Except(used).Select(number => Diagnostic.Create(
            UsageRules.InvalidOql,
            arguments[number - 1].Syntax.GetLocation(),
            $"argument {number} is not used",
            $"Refer to it as ${number}, or leave it out"));
        return missing.Count > 0 ? missing : [.. unused];
    }

    private static Location Locate(OqlCall call, TextSpan piece) =>
        StringLocations.Find(call.Text, piece) ?? call.Text.Syntax.GetLocation();

    private static TextSpan TokenAt(string text, int start)
    {
        try
        {
            var token = new OqlLexer(text[start..]).Next;
            var marks = token.Kind switch
            {
                TokenKind.Name => 1,
                TokenKind.Text => 2 + token.Value.Count(character => character == text[start]),
                _ => 0,
            };
            return new TextSpan(start, Math.Min(token.Value.Length + marks, text.Length - start));
        }
        catch (QueryException)
        {
            // A text without its closing quote.
            return TextSpan.FromBounds(start, text.Length);
        }
    }
}
