using Microsoft.CodeAnalysis.CSharp;

namespace Glo.CodeFixes.Usage;

/// <summary>Ends a transaction where its <c>using</c> scope ends.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class CommitFix() : RepairProvider("GLO025")
{
    // An inner transaction must end before the one around it.
    protected override bool InsertsInReverse => true;

    protected override IEnumerable<Repair> Repairs(Diagnostic diagnostic, SourceFile file)
    {
        var call = file.NodeOf(diagnostic);
        var owner = call.FirstAncestorOrSelf<StatementSyntax>();
        var variable = call.Parent is EqualsValueClauseSyntax { Parent: VariableDeclaratorSyntax named } ? named : null;
        if (owner is null || (variable is null && call.Parent != owner) || EndOfScope(owner, file) is not var (last, isBefore))
        {
            yield break;
        }

        var name = variable?.Identifier.Text ?? file.NewName("transaction", call);
        TextChange[] naming = variable is null ? [Edits.Insert(call.SpanStart, $"var {name} = ")] : [];
        var isAsync = owner.GetFirstToken().IsKind(SyntaxKind.AwaitKeyword);
        yield return new Repair("Commit at the end", [.. naming, Ending("Commit")]);
        yield return new Repair("Roll back at the end", [.. naming, Ending("Rollback")]);

        TextChange Ending(string method)
        {
            var statement = isAsync ? $"await {name}.{method}Async();" : $"{name}.{method}();";
            return isBefore
                ? Edits.Insert(last.SpanStart, statement + file.SeparatorAt(last))
                : Edits.Insert(EndOf(last, file), file.SeparatorAt(last) + statement);
        }
    }

    private static IEnumerable<StatementSyntax> ScopeOf(StatementSyntax? owner) => owner switch
    {
        UsingStatementSyntax { Statement: BlockSyntax block } => block.Statements,
        LocalDeclarationStatementSyntax { UsingKeyword.RawKind: not 0 } => owner.Parent switch
        {
            BlockSyntax block => block.Statements,
            { Parent: CompilationUnitSyntax program } =>
                program.Members.OfType<GlobalStatementSyntax>().Select(global => global.Statement),
            _ => Enumerable.Empty<StatementSyntax>(),
        },
        _ => [],
    };

    /// <summary>The statement that the transaction should end at, and whether it must end before that.</summary>
    private static (StatementSyntax Statement, bool IsBefore)? EndOfScope(StatementSyntax owner, SourceFile file)
    {
        var scope = ScopeOf(owner).Where(next => next.SpanStart >= owner.SpanStart && next is not LocalFunctionStatementSyntax);
        return scope.FirstOrDefault(next => EndsOuterTransaction(next, owner, file)) is { } outer ? (outer, true)
            : scope.LastOrDefault() is not { } last ? null
            : IsPlainJump(last) ? (last, true)
            : file.Model.AnalyzeControlFlow(last) is { Succeeded: true, EndPointIsReachable: true } ? (last, false)
            : null;
    }

    private static bool EndsOuterTransaction(StatementSyntax statement, StatementSyntax owner, SourceFile file) =>
        statement is ExpressionStatementSyntax && statement.DescendantNodes().OfType<MemberAccessExpressionSyntax>().Any(access =>
            access.Name.Identifier.ValueText is "Commit" or "CommitAsync" or "Rollback" or "RollbackAsync"
            && file.Model.GetSymbolInfo(access.Expression).Symbol is ILocalSymbol { Type.Name: "GloTransaction" } local
            && local.Locations[0].SourceSpan.Start < owner.SpanStart);

    /// <summary>A jump that does no work of its own, which would belong in the transaction.</summary>
    private static bool IsPlainJump(StatementSyntax statement) => statement is BreakStatementSyntax or ContinueStatementSyntax
        or ReturnStatementSyntax { Expression: null or IdentifierNameSyntax or LiteralExpressionSyntax };

    /// <summary>A comment at the end of the line stays with its statement.</summary>
    private static int EndOf(StatementSyntax statement, SourceFile file) => file.SeparatorAt(statement) == " "
        ? statement.Span.End
        : statement.GetTrailingTrivia().Where(trivia => trivia.IsKind(SyntaxKind.SingleLineCommentTrivia))
            .Select(comment => comment.Span.End).DefaultIfEmpty(statement.Span.End).First();
}
